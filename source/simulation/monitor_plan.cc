#include <active_flux/input/boundary_list.h>
#include <active_flux/input/text.h>
#include <active_flux/output/tables.h>
#include <active_flux/simulation/monitor_plan.h>

#include <boost/algorithm/string/trim.hpp>

namespace ActiveFlux::internal
{
namespace
{
/// A list may end in its separator.
std::vector<std::string> items_of(const std::string &list)
{
  std::vector<std::string> items = split_list(list, ';');
  if (!items.empty() && items.back().empty())
    items.pop_back();
  return items;
}
} // namespace

template <int dim>
MonitorPlan<dim>::MonitorPlan(const Parameters &parameters, const ConservationLaw<dim> &law,
                              BoundaryNames &names)
    : history_columns{"time"}
{
  for (const Component &component : unknowns_among(law.conserved_variables(), law))
    history_columns.push_back("total_" + component.name);
  for (const auto &total : law.model().totals)
    history_columns.push_back(total.first);
  const OutputParameters &output = parameters.output;
  const Constants constants = parameters.constants();
  blaming("Output/Probes", [&] { read_probes(output.probes, constants); });
  blaming("Output/Integrals", [&] { read_integrals(output.integrals, constants, law); });
  blaming("Output/Forces", [&] { read_forces(output.forces, names); });
}

template <int dim>
void MonitorPlan<dim>::add_column(const std::string &name)
{
  if (std::count(history_columns.begin(), history_columns.end(), name) > 0)
    throw InputError("history.csv would have two columns with the name '" + name + "'");
  history_columns.push_back(name);
}

template <int dim>
void MonitorPlan<dim>::read_probes(const std::string &list, const Constants &constants)
{
  for (const std::string &item : items_of(list)) {
    const std::vector<std::string> coordinates = split_list(item, ',');
    if (coordinates.size() != dim)
      throw InputError(text("a probe has ", dim, dim == 1 ? " coordinate" : " coordinates", " in ",
                            dim, "D, but '", item, "' has ", coordinates.size(),
                            "; commas separate the coordinates, and semicolons the probes"));
    std::transform(coordinates.begin(), coordinates.end(), probes.emplace_back().begin(),
                   [&](const std::string &x) { return to_number(x, constants); });
  }
}

template <int dim>
void MonitorPlan<dim>::read_integrals(const std::string &list, const Constants &constants,
                                      const ConservationLaw<dim> &law)
{
  const std::vector<std::string> variables = Columns<dim>(law).formula_variables();
  for (const std::string &item : items_of(list)) {
    const std::size_t colon = item.find(':');
    const std::string name = boost::trim_copy(item.substr(0, colon));
    if (colon == std::string::npos || name.empty() || name.find('?') != std::string::npos)
      throw InputError("expected 'name: formula', such as 'mass: density', but found '" + item +
                       "'");
    add_column(name);
    integrands.emplace_back(boost::trim_copy(item.substr(colon + 1)), constants, variables,
                            static_cast<int>(integrands.size()));
  }
}

template <int dim>
void MonitorPlan<dim>::read_forces(const std::string &list, BoundaryNames &names)
{
  for (const BoundaryItem &item : read_boundaries(list)) {
    force_ids.push_back(item.id ? *item.id : names.id_of(item.name));
    for (int d = 0; d < dim; ++d)
      add_column(text("force_", "xyz"[d], '_', item.id ? std::to_string(*item.id) : item.name));
  }
}

template struct MonitorPlan<1>;
template struct MonitorPlan<2>;
template struct MonitorPlan<3>;
} // namespace ActiveFlux::internal
