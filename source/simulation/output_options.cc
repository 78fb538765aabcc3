#include <active_flux/input/boundary_list.h>
#include <active_flux/input/text.h>
#include <active_flux/measurement/columns.h>
#include <active_flux/simulation/setup.h>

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

template <int dim>
void read_probes(const std::string &list, const Constants &constants, OutputOptions<dim> &options)
{
  for (const std::string &item : items_of(list)) {
    const std::vector<std::string> coordinates = split_list(item, ',');
    if (coordinates.size() != dim)
      throw InputError(text("a probe has ", dim, dim == 1 ? " coordinate" : " coordinates", " in ",
                            dim, "D, but '", item, "' has ", coordinates.size(),
                            "; commas separate the coordinates, and semicolons the probes"));
    std::transform(coordinates.begin(), coordinates.end(), options.probes.emplace_back().begin(),
                   [&](const std::string &x) { return to_number(x, constants); });
  }
}

template <int dim>
void read_integrals(const std::string &list, const Constants &constants,
                    const Columns<dim> &columns, OutputOptions<dim> &options)
{
  for (const std::string &item : items_of(list)) {
    const std::size_t colon = item.find(':');
    const std::string name = boost::trim_copy(item.substr(0, colon));
    if (colon == std::string::npos || name.empty() || name.find('?') != std::string::npos)
      throw InputError("expected 'name: formula', such as 'mass: density', but found '" + item +
                       "'");

    const Formula formula(boost::trim_copy(item.substr(colon + 1)), constants,
                          columns.formula_variables(), static_cast<int>(options.integrals.size()));
    options.integrals.push_back(
        {name, [=](const Position<dim> &x, const double t, const Components &q) {
           return formula.checked_value(columns.formula_arguments(t, x, q).data());
         }});
  }
}
} // namespace

template <int dim>
OutputOptions<dim> output_options(const Parameters &parameters, const ConservationLaw<dim> &law,
                                  BoundaryNames &names)
{
  const OutputParameters &output = parameters.output;
  const Constants constants = parameters.constants();
  OutputOptions<dim> options = {output.directory, output.format};
  options.has_history =
      !(output.probes + output.integrals + output.forces).empty() || output.monitor_interval > 0.;

  blaming("Output/Probes", [&] { read_probes(output.probes, constants, options); });
  blaming("Output/Integrals",
          [&] { read_integrals(output.integrals, constants, Columns<dim>(law), options); });
  blaming("Output/Forces", [&] {
    for (const BoundaryItem &item : read_boundaries(output.forces))
      options.forces.push_back({item.id ? std::to_string(*item.id) : item.name,
                                item.id ? *item.id : names.id_of(item.name)});
  });
  return options;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template OutputOptions<dim> output_options(const Parameters &, const ConservationLaw<dim> &,     \
                                             BoundaryNames &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
