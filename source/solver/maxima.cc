#include <active_flux/base/exceptions.h>
#include <active_flux/base/threads.h>
#include <active_flux/input/text.h>
#include <active_flux/solver/maxima.h>

namespace ActiveFlux::internal
{
template <int dim>
Maxima<dim>::Maxima(const std::vector<std::string> &names, const ConservationLaw<dim> &law)
    : columns(law)
{
  const std::string path = "Output/Maxima";
  std::vector<std::string> known;
  for (const Component &component : columns.components)
    known.push_back(component.name);
  for (const std::string &name : names) {
    const auto found = std::find(known.begin(), known.end(), name);
    if (found == known.end())
      throw InputError("unknown variable '" + name + "'; " + suggestion(name, known), path);
    const std::string column = name + "_max";
    if (std::count(known.begin(), known.end(), column) +
            std::count(largest.names.begin(), largest.names.end(), column) >
        0)
      throw InputError("the output would have two columns with the name '" + column + "'", path);
    variables.push_back(static_cast<int>(found - known.begin()));
    largest.names.push_back(column);
  }
  largest.values.resize(variables.size());
}

template <int dim>
void Maxima<dim>::restart()
{
  has_started = false;
  for (std::vector<double> &values : largest.values)
    values.clear();
}

template <int dim>
void Maxima<dim>::include(const Solution<dim> &solution)
{
  if (empty())
    return;
  const std::size_t n_cells = solution.grid.layout.n_cells();
  for (std::size_t k = slots.size(); k < n_cells; ++k)
    slots.push_back(solution.grid.slots_of_cell(k)[centre_node<dim>]);
  for (std::vector<double> &values : largest.values)
    values.resize(n_cells, -HUGE_VAL);
  has_started = true;

  // The conserved variables come first, and need no conversion.
  const SplitArray &states = solution.values;
  const bool are_conserved =
      *std::max_element(variables.begin(), variables.end()) < states.n_components;
  const auto raise = [&](const std::size_t k, const auto &value_of) {
    for (std::size_t v = 0; v < variables.size(); ++v)
      largest.values[v][k] = std::max(largest.values[v][k], value_of(variables[v]));
  };
  constexpr std::size_t cells_per_task = 8192;
  for_each_chunk(slots.size(), cells_per_task, [&](const std::size_t begin, const std::size_t end) {
    for (std::size_t k = begin; k < end; ++k)
      if (are_conserved) {
        raise(k, [&](const int c) { return states(slots[k], c); });
      } else {
        const auto row = columns.values(states.read(slots[k]));
        raise(k, [&](const int c) { return row[c]; });
      }
  });
}

template class Maxima<1>;
template class Maxima<2>;
template class Maxima<3>;
} // namespace ActiveFlux::internal
