#include <active_flux/simulation/output/progress.h>
#include <active_flux/simulation/output/tables.h>
#include <active_flux/simulation/simulation.h>

#include <boost/scope_exit.hpp>

namespace ActiveFlux::internal
{
namespace
{
/// The first multiple of `interval` after `time`, or `end` if that is hardly later.
double next_multiple(const double time, const double interval, const double end)
{
  if (interval <= 0.)
    return end;
  const double next = interval * (std::floor(time / interval + 1e-9) + 1.);
  return next < end - 1e-9 * interval ? next : end;
}

template <int dim>
Components magnitudes(const Layout<dim> &layout, const double *state)
{
  return errors_between<dim>(layout, state, std::vector<double>(layout.n_dofs()).data(),
                             [](const Position<dim> &) { return true; })
      .averages;
}
} // namespace

template <int dim>
Simulation<dim>::Simulation(const Parameters &parameters, const Setup<dim> &setup,
                            const int extra_refinements)
    : domain(parameters, setup, extra_refinements), parameters(parameters), setup(setup)
{
  History history;
  history.bounds = domain.sample(setup.initial_state, domain.state.begin());
  stepper = std::make_unique<Stepper<dim>>(domain.layout, setup.law, setup.boundaries, setup.scheme,
                                           history);
  initial_totals = domain.layout.totals(domain.state.begin());
  initial_magnitudes = magnitudes(domain.layout, domain.state.begin());
}

template <int dim>
Summary Simulation<dim>::run(OutputDirectory *directory)
{
  if (directory != nullptr)
    directory->write("parameters.prm",
                     [&](std::ostream &file) { file << parameters.table.print(false); });
  write_snapshot(directory);

  Progress progress(time, parameters.end_time);
  while (time < parameters.end_time) {
    try {
      advance_to(next_multiple(time, parameters.output.interval, parameters.end_time),
                 [&](const double now) { progress.report(now); });
    } catch (const RunError &error) {
      if (directory == nullptr)
        throw;
      write_snapshot(directory);
      finish(directory, "failed");
      throw RunError(
          text(error.what(), "\nThe last good state, at t = ", time, ", is in ",
               directory->path.string(), '.',
               setup.scheme.safeguard ? "" : " Safeguard = true keeps states admissible."));
    }
    write_snapshot(directory);
  }
  return finish(directory, "finished");
}

template <int dim>
void Simulation<dim>::advance_to(const double stop, const std::function<void(double)> &after_step)
{
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  BOOST_SCOPE_EXIT_ALL(&)
  {
    stepping_seconds += std::chrono::duration<double>(Clock::now() - start).count();
  };
  stepper->advance(domain.state, time, stop, [&](const double now) {
    time = now;
    after_step(now);
    return true;
  });
}

template <int dim>
void Simulation<dim>::write_snapshot(OutputDirectory *directory)
{
  if (directory != nullptr && parameters.output.vtu &&
      (series.empty() || series.back().first < time))
    write_vtu(*directory, series, domain, *setup.law, stepper->limited_points(), time);
}

template <int dim>
Summary Simulation<dim>::finish(OutputDirectory *directory, const std::string &status)
{
  const Layout<dim> &layout = domain.layout;
  const double *state = domain.state.begin();
  Summary summary = {status,
                     {},
                     time,
                     layout.n_cells(),
                     stepper->history(),
                     stepping_seconds,
                     layout.totals(state),
                     {},
                     {}};
  const Components final_magnitudes = magnitudes(layout, state);
  for (const Component &component : components_of(setup.law->conserved_variables(), dim)) {
    const std::size_t c = summary.names.size();
    const double outflow = summary.history.outflow[c];
    const double defect = std::abs(summary.totals[c] + outflow - initial_totals[c]);
    const double scale = std::max({initial_magnitudes[c], final_magnitudes[c], std::abs(outflow)});
    summary.names.push_back(component.name);
    summary.conservation_errors.push_back(scale > 0. ? defect / scale : 0.);
  }

  const bool has_exact = setup.exact_state && time == parameters.end_time;
  if (has_exact) {
    std::vector<double> exact(layout.n_dofs());
    domain.sample(setup.exact_state, exact.data());
    summary.errors = errors_between<dim>(layout, state, exact.data(), setup.in_region);
  }
  if (directory == nullptr)
    return summary;

  if (parameters.output.tables.value_or(dim == 1)) {
    write_tables(*directory, layout, *setup.law, state);
    if constexpr (dim == 1)
      if (has_exact)
        write_exact_curve(*directory, layout, *setup.law, setup.exact_state);
  }
  directory->write("summary.json", [&](std::ostream &file) { write_json(file, summary); });
  return summary;
}

template class Simulation<1>;
template class Simulation<2>;
} // namespace ActiveFlux::internal
