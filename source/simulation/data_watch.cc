#include <active_flux/base/threads.h>
#include <active_flux/equations/formula/data.h>
#include <active_flux/input/text.h>
#include <active_flux/simulation/data_watch.h>

namespace ActiveFlux::internal
{
namespace
{
std::vector<Formula> reading_data(const std::string &list, const Constants &constants,
                                  const std::vector<std::string> &variables, const int stream_step)
{
  std::vector<Formula> formulas;
  int stream = 0;
  for (const std::string &item : split_list(list, ';')) {
    if (const Formula formula(item, constants, variables, stream); formula.reads_data())
      formulas.push_back(formula);
    stream += stream_step;
  }
  return formulas;
}
} // namespace

template <int dim>
DataWatch<dim>::DataWatch(const Parameters &parameters, const ConservationLaw<dim> &law)
    : columns(law)
{
  if (parameters.data.empty())
    return;
  const ParameterTable &table = parameters.table;
  sources = reading_data(table.get("Equation/Source"), parameters.constants(),
                         columns.formula_variables(), 1);
  if (canonical(parameters.equation.name) == "scalar")
    fluxes = reading_data(table.get("Equation/Flux"), parameters.constants(), {"q"}, 0);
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
void DataWatch<dim>::check_step(const Solution<dim> &solution, const double time) const
{
  if (sources.empty() && fluxes.empty())
    return;
  std::vector<double> times = MissedTimes::take();
  times.erase(std::upper_bound(times.begin(), times.end(), time), times.end());
  if (!times.empty() &&
      std::none_of(sources.begin(), sources.end(), [](const Formula &f) { return f.uses(0); }))
    times.resize(1);
  solution.grid.ranks().together([&] {
    if (times.empty() && fluxes.empty())
      return;
    std::vector<double> state(solution.grid.layout.n_dofs());
    solution.grid.store(solution.values, state.data());
    check(solution.grid.layout, state.data(), times);
  });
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
