#include <active_flux/input/boundary_list.h>
#include <active_flux/input/text.h>
#include <active_flux/simulation/setup.h>
#include <active_flux/simulation/terrain.h>
#include <active_flux/simulation/variable_formulas.h>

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
    const auto position = read_position<dim>(item, constants);
    if (!position)
      throw InputError(text("a probe has ", dim, dim == 1 ? " coordinate" : " coordinates", " in ",
                            dim, "D, but '", item, "' has ", split_list(item, ',').size(),
                            "; commas separate the coordinates, and semicolons the probes"));
    options.probes.push_back(*position);
  }
}

/// What stands before and after the first colon of an item. Throws an InputError without a name.
std::pair<std::string, std::string> name_and_rest(const std::string &item, const std::string &form)
{
  const std::size_t colon = item.find(':');
  const std::string name = boost::trim_copy(item.substr(0, colon));
  if (colon == std::string::npos || name.empty() || name.find('?') != std::string::npos)
    throw InputError("expected " + form + ", but found '" + item + "'");
  return {name, boost::trim_copy(item.substr(colon + 1))};
}

template <int dim>
void read_integrals(const std::string &list, const VariableFormulas<dim> &formulas,
                    OutputOptions<dim> &options)
{
  for (const std::string &item : items_of(list)) {
    const auto [name, formula] = name_and_rest(item, "'name: formula', such as 'mass: density'");
    const auto stream = static_cast<int>(options.integrals.size());
    options.integrals.push_back(
        {name, formulas.read(name, formula, "Output/Integrals", stream).value});
  }
}

template <int dim>
void read_variables(const std::string &list, const ConservationLaw<dim> &law,
                    VariableFormulas<dim> &formulas, OutputOptions<dim> &options)
{
  const std::string form = "a variable or 'name: formula', with semicolons between them";
  for (const std::string &item : items_of(list)) {
    const bool is_formula = item.find(':') != std::string::npos;
    const auto [head, formula] = is_formula ? name_and_rest(item, form) : std::pair(item, item);
    const std::vector<std::string> names = is_formula ? std::vector{head} : split_list(head, ',');
    if (names.empty() || !std::all_of(names.begin(), names.end(), is_name))
      throw InputError(text("expected ", form, ", but found '", item, '\''));
    options.variables.insert(options.variables.end(), names.begin(), names.end());
    if (is_formula) {
      require_free_name(head, law, formulas.defined);
      formulas.defined.push_back(formulas.read(head, formula, "Output/Variables",
                                               static_cast<int>(formulas.defined.size())));
    }
  }
}

/// The name that a boundary has in history.csv, and its id.
std::pair<std::string, unsigned int> name_and_id(const BoundaryItem &item, BoundaryNames &names)
{
  return item.id ? std::pair(std::to_string(*item.id), *item.id)
                 : std::pair(item.name, names.id_of(item.name));
}

template <int dim>
Gauge<dim> read_section(const std::string &item, const Constants &constants)
{
  const std::string form = dim == 1 ? "a section such as 'weir: 10'"
                                    : "a section such as 'bridge: 10, 0, 10, 50', with x and y of "
                                      "each of its corners";
  const auto [name, list] = name_and_rest(item, form);
  const std::vector<std::string> numbers = split_list(list, ',');
  if (numbers.empty() || (dim < 3 && numbers.size() % dim != 0) || !is_name('_' + name))
    throw InputError(
        text("expected ", form, ", and semicolons between the items, but found '", item, '\''));
  Gauge<dim> gauge = {name, 0, std::vector<Position<dim>>((numbers.size() + dim - 1) / dim)};
  for (std::size_t i = 0; i < numbers.size(); ++i)
    gauge.section[i / dim][i % dim] = to_number(numbers[i], constants);
  return gauge;
}

template <int dim>
void read_gauges(const std::string &list, const Constants &constants, BoundaryNames &names,
                 OutputOptions<dim> &options)
{
  for (const std::string &item : items_of(list))
    if (item.find(':') != std::string::npos && item[0] != '"')
      options.fluxes.push_back(read_section<dim>(item, constants));
    else
      for (const BoundaryItem &boundary : read_boundaries(item)) {
        const auto [name, id] = name_and_id(boundary, names);
        options.fluxes.push_back({name, id});
      }
}
} // namespace

template <int dim>
WantedOutput<dim> wanted_output(const Parameters &parameters, const ConservationLaw<dim> &law,
                                BoundaryNames &names)
{
  const OutputParameters &output = parameters.output;
  const Constants constants = parameters.constants();
  WantedOutput<dim> wanted = {{output.directory, output.format}};
  OutputOptions<dim> &options = wanted.options;
  options.has_history =
      !(output.probes + output.integrals + output.forces + output.fluxes).empty() ||
      output.monitor_interval > 0.;

  VariableFormulas<dim> formulas(law, constants);
  blaming("Output/Variables", [&] { read_variables(output.variables, law, formulas, options); });
  wanted.variables = formulas.defined;
  if (const std::string path = "Output/Arrival"; !output.arrival.empty())
    wanted.arrival =
        blaming(path, [&] { return formulas.read("arrival_time", output.arrival, path, 0); });

  blaming("Output/Probes", [&] { read_probes(output.probes, constants, options); });
  blaming("Output/Integrals", [&] { read_integrals(output.integrals, formulas, options); });
  blaming("Output/Forces", [&] {
    for (const BoundaryItem &item : read_boundaries(output.forces)) {
      const auto [name, id] = name_and_id(item, names);
      options.forces.push_back({name, id});
    }
  });
  blaming("Output/Fluxes", [&] { read_gauges(output.fluxes, constants, names, options); });

  if (dim == 2 && canonical(parameters.equation.name) == "shallow-water" &&
      !(output.maxima + output.arrival).empty())
    if (const std::optional<Georeference> georeference = georeference_of_maps(parameters)) {
      options.has_maps = true;
      options.georeference = *georeference;
    }
  return wanted;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template WantedOutput<dim> wanted_output(const Parameters &, const ConservationLaw<dim> &,       \
                                           BoundaryNames &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
