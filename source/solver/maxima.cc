#include <active_flux/base/exceptions.h>
#include <active_flux/base/threads.h>
#include <active_flux/solver/maxima.h>

#include <set>

namespace ActiveFlux::internal
{
template <int dim>
std::string Maxima<dim>::Peak::name_of_column(const bool is_time, const bool for_checkpoint) const
{
  const std::string name = variable.name + (is_arrival ? "" : is_time ? "_max_time" : "_max");
  return for_checkpoint && !variable.definition.empty() ? name + " for " + variable.definition
                                                        : name;
}

template <int dim>
Maxima<dim>::Maxima(const ConservationLaw<dim> &law, const DerivedVariables<dim> &defined,
                    const std::vector<std::string> &names,
                    const std::optional<DerivedVariable<dim>> &arrival)
    : n_unknowns(internal::n_unknowns(law)), is_fluid(law.abilities().carries_tracers),
      has_own_functions(!defined.empty() || arrival)
{
  const DerivedVariables<dim> known = known_variables(law, defined);
  for (const std::string &name : names) {
    const auto v = static_cast<int>(find_variable(name, known, "Output/Maxima"));
    peaks.push_back({known[v], v < law.n_components() ? v : -1, false});
  }
  if (arrival)
    peaks.push_back({*arrival, -1, true});

  std::set<std::string> taken;
  for (const DerivedVariable<dim> &variable : known)
    taken.insert(variable.name);
  for (const Peak &peak : peaks) {
    are_conserved = are_conserved && peak.component >= 0;
    are_steady = are_steady && !peak.variable.depends_on_time;
    for (const std::string &name :
         std::set{peak.name_of_column(false, false), peak.name_of_column(true, false)})
      if (!taken.insert(name).second)
        throw InputError("the output would have two columns with the name '" + name + "'",
                         peak.is_arrival ? "Output/Arrival" : "Output/Maxima");
  }
}

template <int dim>
void Maxima<dim>::restart()
{
  has_started = false;
  forget_grid();
  for (std::vector<double> *list : lists())
    list->clear();
}

template <int dim>
void Maxima<dim>::prepare(const Solution<dim> &solution)
{
  const Layout<dim> &layout = solution.grid.layout;
  const std::size_t n_cells = layout.n_cells();
  slots.resize(n_cells);
  for (std::size_t k = 0; k < n_cells; ++k)
    slots[k] = solution.grid.slots_of_cell(k)[centre_node<dim>];
  centres.resize(has_own_functions ? n_cells : 0);
  for (std::size_t k = 0; k < centres.size(); ++k)
    centres[k] = position_of(layout, layout.n_points() + k);
  last_states.assign(are_steady && !are_conserved ? n_unknowns * n_cells : 0, std::nan(""));
  for (Peak &peak : peaks) {
    peak.values.resize(n_cells, peak.is_arrival ? 0. : -HUGE_VAL);
    peak.times.resize(n_cells, CellColumns::no_time);
  }
}

template <int dim>
bool Maxima<dim>::has_changed(const SplitArray &states, const std::size_t cell)
{
  double *const last = &last_states[n_unknowns * cell];
  if (is_fluid && last[0] == 0. && states(slots[cell], 0) == 0.)
    return false;
  bool differs = false;
  for (int c = 0; c < n_unknowns; ++c)
    if (const double x = states(slots[cell], c); x != last[c]) {
      last[c] = x;
      differs = true;
    }
  return differs;
}

template <int dim>
void Maxima<dim>::include_cells(const SplitArray &states, const double time,
                                const std::size_t begin, const std::size_t end)
{
  const auto raise = [time](Peak &peak, const std::size_t k, const double value) {
    if (value > peak.values[k]) {
      peak.values[k] = value;
      peak.times[k] = time;
    }
  };
  if (are_conserved) {
    for (Peak &peak : peaks)
      for (std::size_t k = begin; k < end; ++k)
        raise(peak, k, states(slots[k], peak.component));
    return;
  }

  Components q(states.n_components);
  for (std::size_t k = begin; k < end; ++k) {
    if (!last_states.empty() && !has_changed(states, k))
      continue;
    for (int c = 0; c < states.n_components; ++c)
      q[c] = states(slots[k], c);
    const Position<dim> x = centres.empty() ? Position<dim>() : centres[k];
    for (Peak &peak : peaks)
      if (!peak.is_arrival)
        raise(peak, k, peak.component >= 0 ? q[peak.component] : peak.variable.value(x, time, q));
      else if (peak.values[k] == 0. && std::abs(peak.variable.value(x, time, q)) > 0.)
        raise(peak, k, 1.);
  }
}

template <int dim>
void Maxima<dim>::include(const Solution<dim> &solution, const double time)
{
  if (slots.empty())
    prepare(solution);
  has_started = true;

  constexpr std::size_t cells_per_task = 8192;
  const Communicator alone;
  (has_own_functions ? solution.grid.ranks() : alone).together([&] {
    for_each_chunk(slots.size(), cells_per_task,
                   [&](const std::size_t begin, const std::size_t end) {
                     include_cells(solution.values, time, begin, end);
                   });
  });
}

template <int dim>
template <class Predicate, class Function>
void Maxima<dim>::compare(const Layout<dim> &layout, const double *state, const Predicate &wanted,
                          const Function &f)
{
  layout.topology->ranks.together([&] {
    for (Peak &peak : peaks)
      for (std::size_t k = 0;
           k < layout.n_cells() && !peak.is_arrival && !peak.variable.depends_on_time; ++k)
        if (wanted(peak, k))
          f(peak.values[k], peak.variable.value(position_of(layout, layout.n_points() + k), 0.,
                                                layout.read(state, layout.average(k))));
  });
}

template <int dim>
void Maxima<dim>::forget_dry_cells(const Layout<dim> &layout, const double *state)
{
  compare(
      layout, state,
      [&](const Peak &, const std::size_t k) {
        return is_fluid && state[layout.average(k)[0]] == 0.;
      },
      [](double &maximum, const double present) {
        maximum = maximum == present ? -HUGE_VAL : maximum;
      });
}

template <int dim>
void Maxima<dim>::recall_dry_cells(const Layout<dim> &layout, const double *state)
{
  compare(
      layout, state,
      [](const Peak &peak, const std::size_t k) { return peak.values[k] == -HUGE_VAL; },
      [](double &maximum, const double present) { maximum = std::max(maximum, present); });
}

template <int dim>
CellColumns Maxima<dim>::columns(const bool for_checkpoint) const
{
  CellColumns result;
  for (const Peak &peak : peaks)
    for (const bool is_time : {false, true})
      if (is_time || !peak.is_arrival) {
        result.names.push_back(peak.name_of_column(is_time, for_checkpoint));
        result.values.push_back(is_time ? peak.times : peak.values);
        result.are_times.push_back(is_time);
      }
  return result;
}

template <int dim>
void Maxima<dim>::restore(const CellColumns &saved)
{
  const auto column = [&](const std::string &name) {
    const auto found = std::find(saved.names.begin(), saved.names.end(), name);
    return found == saved.names.end() ? nullptr : &saved.values[found - saved.names.begin()];
  };
  for (Peak &peak : peaks) {
    const std::string name = peak.name_of_column(false, true);
    if (column(name) == nullptr)
      throw InputError(text("the checkpoint has no ", name, ", and ",
                            peak.is_arrival ? "an arrival" : "a maximum",
                            " must be followed from the start of a run"),
                       peak.is_arrival ? "Output/Arrival" : "Output/Maxima");
    peak.values = *column(name);
    const std::vector<double> *times = column(peak.name_of_column(true, true));
    peak.times = times != nullptr ? *times : std::vector(peak.values.size(), CellColumns::no_time);
    if (peak.is_arrival)
      for (double &value : peak.values)
        value = value == CellColumns::no_time ? 0. : 1.;
  }
  forget_grid();
  has_started = true;
}

template <int dim>
std::vector<std::vector<double> *> Maxima<dim>::lists()
{
  std::vector<std::vector<double> *> result;
  for (Peak &peak : peaks)
    result.insert(result.end(), {&peak.values, &peak.times});
  return result;
}

template class Maxima<1>;
template class Maxima<2>;
template class Maxima<3>;
} // namespace ActiveFlux::internal
