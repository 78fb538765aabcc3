#include <active_flux/base/threads.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/equations/formula/data.h>
#include <active_flux/input/text.h>
#include <active_flux/simulation/data_watch.h>

namespace ActiveFlux::internal
{
namespace
{
std::vector<Formula> reading_data(std::vector<Formula> formulas)
{
  const auto is_plain = [](const Formula &formula) { return !formula.reads_data(); };
  formulas.erase(std::remove_if(formulas.begin(), formulas.end(), is_plain), formulas.end());
  return formulas;
}
} // namespace

template <int dim>
DataWatch<dim>::DataWatch(const Parameters &parameters, const Setup<dim> &setup)
    : columns(*setup.law), fluxes(reading_data(setup.flux_formulas))
{
  if (parameters.data.empty())
    return;
  for (const std::string &item : split_list(parameters.table.get("Equation/Source"), ';'))
    sources.emplace_back(item, parameters.constants(), columns.formula_variables(),
                         static_cast<int>(sources.size()));
  sources = reading_data(sources);
}

template <int dim>
void DataWatch<dim>::check_start(const Layout<dim> &layout, const double *state,
                                 const double time) const
{
  MissedTimes::take();
  if (!sources.empty() || !fluxes.empty())
    layout.topology->ranks.together([&] { check(layout, state, {time}); });
}

template <int dim>
void DataWatch<dim>::check_step(const Solver<dim> &solver, CompactState &state,
                                const double time) const
{
  if (sources.empty() && fluxes.empty())
    return;
  std::vector<double> times = MissedTimes::take();
  times.erase(std::upper_bound(times.begin(), times.end(), time), times.end());
  if (!times.empty() &&
      std::none_of(sources.begin(), sources.end(), [](const Formula &f) { return f.uses(0); }))
    times.resize(1);
  const Layout<dim> &layout = solver.layout();
  if (!layout.topology->ranks.any(!times.empty() || !fluxes.empty()))
    return;
  solver.refresh(state);
  layout.topology->ranks.together([&] { check(layout, state.entries.data(), times); });
}

template <int dim>
void DataWatch<dim>::check(const Layout<dim> &layout, const double *state,
                           const std::vector<double> &times) const
{
  const auto check_place = [&](const std::size_t i) {
    const Components q = layout.read(state, layout.place(i));
    // Point values may overshoot, and the flux is continued for that.
    if (i >= layout.n_points())
      for (const Formula &flux : fluxes)
        blaming("Equation/Flux", [&] { flux.checked_value(q.begin()); });
    if (sources.empty())
      return;
    auto arguments = columns.formula_arguments(0., position_of(layout, i), q);
    for (const double time : times) {
      arguments[0] = time;
      for (const Formula &source : sources)
        source.checked_value(arguments.data());
    }
  };
  blaming("Equation/Source", [&] {
    for_each_chunk(layout.n_points() + layout.n_cells(), 4096,
                   [&](const std::size_t begin, const std::size_t end) {
                     for (std::size_t i = begin; i < end; ++i)
                       check_place(i);
                   });
  });
}

template class DataWatch<1>;
template class DataWatch<2>;
template class DataWatch<3>;
} // namespace ActiveFlux::internal
