#include <active_flux/base/world.h>
#include <active_flux/input/text.h>
#include <active_flux/physics/list.h>
#include <active_flux/simulation/registry.h>
#include <active_flux/simulation/setup.h>

#include <boost/algorithm/string/predicate.hpp>
#include <dlfcn.h>

#include <iostream>

namespace ActiveFlux::internal
{
namespace
{
void load(const std::filesystem::path &library)
{
  if (dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE) == nullptr)
    throw InputError(text("cannot load ", dlerror()), "Equation/Libraries");
}

template <int dim>
using Catalogue = ParameterTable::Choices<std::function<NamedLaw<dim>(const EquationInput &)>>;

template <int dim>
void add_registered(const EquationParameters &parameters, Catalogue<dim> &catalogue)
{
  const auto is_listed = [&](const std::string &name) {
    return std::any_of(catalogue.begin(), catalogue.end(), [&](const auto &entry) {
      return canonical(entry.first) == canonical(name);
    });
  };
  std::map<std::string, std::string> elsewhere;
  for (const RegisteredLaw &entry : registry())
    if (entry.dimension() != dim)
      elsewhere[entry.name] +=
          text(elsewhere[entry.name].empty() ? "" : " and ", entry.dimension(), 'D');
    else if (is_listed(entry.name))
      throw InputError("the name '" + entry.name + "' is registered twice", "Equation/Libraries");
    else
      catalogue.emplace_back(entry.name, [&](const EquationInput &input) {
        input.note_section(entry.name);
        return NamedLaw<dim>{std::get<dim - 1>(entry.make)(*parameters.registered.at(entry.name))};
      });
  for (const auto &entry : elsewhere)
    if (!is_listed(entry.first))
      catalogue.emplace_back(entry.first, [entry](const EquationInput &) -> NamedLaw<dim> {
        throw InputError(text('\'', entry.first, "' is registered for ", entry.second, " only"));
      });
}

/// Adds the given fields of a registered equation, what the folders of physics/ add, the tracers
/// and the source.
template <int dim>
void extend(NamedLaw<dim> &named, const EquationInput &input)
{
  Laws::Pointer<dim> &law = named.law;
  const std::vector<std::string> fields = split_list(input.text_of("Fields"), ';');
  if (law->abilities().n_given_fields > 0 && law->field_values() == nullptr)
    law = input.with_fields(law, "Fields", fields);
  else if (!fields.empty())
    throw InputError("is for a library's equation that has given fields", "Equation/Fields");

  for (const auto physics : all_physics<dim>)
    if (const auto add_own = physics().extend)
      add_own(named, input);

  if (const std::string tracers = input.text_of("Tracers"); !tracers.empty())
    law = blaming("Equation/Tracers",
                  [&] { return Laws::with_tracers<dim>(law, split_list(tracers, ',')); });
  for (const auto physics : all_physics<dim>)
    if (const auto add_own = physics().extend_tracers)
      add_own(named, input);
  if (const std::string source = input.text_of("Source"); !source.empty())
    law = blaming("Equation/Source", [&] {
      return with_formulas_as_source(*law, split_list(source, ';'), input.constants);
    });
}

/// A file that sets most parameters is a listing, such as the parameters.prm of a run. Its default
/// values say nothing of what the user wants.
void warn_of_ignored(const EquationInput &input, const std::string &name)
{
  const ParameterTable &table = input.table;
  const auto &entries = table.entries();
  const auto n_given = std::count_if(entries.begin(), entries.end(), [&](const auto &entry) {
    return table.was_given(entry.path);
  });
  const bool is_listing = 2 * static_cast<std::size_t>(n_given) > entries.size();
  for (const auto &[path, default_value, documentation] : entries)
    if (boost::starts_with(path, "Equation/") && path != "Equation/Libraries" &&
        table.was_given(path) && !input.was_read(path) &&
        !(is_listing && table.get(path) == default_value))
      std::cerr << "active-flux: warning: "
                << table.explain(InputError("has no effect on the equation '" + name + "'", path))
                << '\n';
}
} // namespace

std::vector<RegisteredLaw> &registry()
{
  static std::vector<RegisteredLaw> laws;
  return laws;
}

void load_equations(Parameters &parameters)
{
  EquationParameters &equation = parameters.equation;
  std::for_each(equation.libraries.begin(), equation.libraries.end(), load);
  // An equation has the same parameters in all of its dimensions.
  for (const RegisteredLaw &entry : registry())
    if (equation.registered.count(entry.name) == 0)
      equation.registered[entry.name] =
          parameters.table.adopt("Equation/" + entry.name, [&](dealii::ParameterHandler &prm) {
            for (const RegisteredLaw &same : registry())
              if (same.name == entry.name)
                same.declare_parameters(prm);
          });
}

template <int dim>
NamedLaw<dim> find_law(const Parameters &parameters)
{
  Catalogue<dim> catalogue;
  const auto is_registered = [](const std::string &name) {
    return std::any_of(registry().begin(), registry().end(), [&](const RegisteredLaw &entry) {
      return entry.dimension() == dim && canonical(entry.name) == canonical(name);
    });
  };
  for (const auto physics : all_physics<dim>)
    for (const auto &equation : physics().equations)
      if (!physics().yields_names || !is_registered(equation.first))
        catalogue.push_back(equation);
  add_registered<dim>(parameters.equation, catalogue);

  const EquationInput input(parameters.table, parameters.constants());
  const std::string name = input.text_of("Name");
  NamedLaw<dim> named = blaming("Equation/Name", [&] {
    return catalogue[ParameterTable::choose(name, ParameterTable::names_of(catalogue))].second(
        input);
  });
  extend(named, input);
  if (world().is_root())
    warn_of_ignored(input, name);
  return named;
}

template NamedLaw<1> find_law(const Parameters &);
template NamedLaw<2> find_law(const Parameters &);
template NamedLaw<3> find_law(const Parameters &);
} // namespace ActiveFlux::internal
