#include <active_flux/equations/source_formulas.h>
#include <active_flux/input/expression.h>
#include <active_flux/input/text.h>
#include <active_flux/laws/catalogue.h>
#include <active_flux/laws/extended_law.h>
#include <active_flux/physics/list.h>

namespace ActiveFlux::internal
{
std::vector<std::string> time_and_position(const int dim)
{
  std::vector<std::string> names = {"t", "x", "y", "z"};
  names.resize(1 + dim);
  return names;
}

std::string EquationInput::text_of(const std::string &key) const
{
  return table.get(*read.insert("Equation/" + key).first);
}

void EquationInput::note_section(const std::string &key) const
{
  for (const ParameterTable::Entry &entry : table.entries())
    if (entry.path.rfind("Equation/" + key + '/', 0) == 0)
      read.insert(entry.path);
}

double EquationInput::number(const std::string &key) const
{
  return to_number(text_of(key));
}

template <int dim>
Field<dim> EquationInput::field(const std::string &key) const
{
  const std::string formulas = text_of(key);
  if (formulas.empty())
    return {};
  const std::string path = "Equation/" + key;
  const std::vector<std::string> names = time_and_position(dim);
  const Expression expression = blaming(path, [&] {
    return Expression(formulas, {names.begin() + 1, names.end()}, constants);
  });
  return [=](const Position<dim> &x) {
    Expression::Arguments arguments = {};
    std::copy(x.begin(), x.end(), arguments.begin());
    return blaming(path, [&] { return expression(arguments); });
  };
}

template <int dim>
Laws::Profile<dim> EquationInput::profile(const std::string &key) const
{
  const std::string formula = text_of(key);
  if (formula.empty())
    return {};
  if (split_list(formula, ';').size() > 1)
    throw InputError("expected one formula, but found '" + formula + "'", "Equation/" + key);
  return [values = field<dim>(key)](const Position<dim> &x) { return values(x)[0]; };
}

template <int dim>
Laws::Pointer<dim> EquationInput::with_fields(const Laws::Pointer<dim> &law, const std::string &key,
                                              const std::vector<std::string> &texts) const
{
  const std::string path = "Equation/" + key;
  const std::vector<Component> components = components_of(law->given_fields(), dim);
  if (texts.size() != components.size()) {
    std::string names;
    for (const Component &component : components)
      names += (names.empty() ? "" : "; ") + component.name;
    throw InputError(text("expected ", components.size(),
                          components.size() == 1 ? " formula (" : " formulas (", names,
                          "), but found ", texts.size()),
                     path);
  }
  std::vector<Formula> formulas;
  formulas.reserve(texts.size());
  for (const std::string &formula : texts)
    blaming(path, [&] {
      formulas.emplace_back(formula, constants, time_and_position(dim), formulas.size());
    });

  FieldValues<dim> values;
  values.parameters.assign(formulas.size(), path);
  values.is_steady =
      std::none_of(formulas.begin(), formulas.end(), [](const Formula &f) { return f.uses(0); });
  values.at = [=](const Position<dim> &x, const double t) {
    std::array<double, 1 + dim> arguments = {t};
    std::copy(x.begin(), x.end(), &arguments[1]);
    Components fields;
    for (const Formula &formula : formulas)
      fields.push_back(blaming(path, [&] { return formula.checked_value(arguments.data()); }));
    return fields;
  };
  values.in_bulk = [all = SourceFormulas(formulas)](const Position<dim> *x, const int n,
                                                    const double t, const Array &fields) {
    std::array<SourceFormulas::Lanes, 1 + dim> arguments;
    std::array<SourceFormulas::Lanes, max_components> results;
    arguments[0].fill(t);
    for (int first = 0; first < n; first += max_lanes) {
      for (int lane = 0; lane < max_lanes; ++lane)
        for (int d = 0; d < dim; ++d)
          arguments[1 + d][lane] = x[std::min(first + lane, n - 1)][d];
      all.evaluate(arguments.data(), results.data(), max_lanes);
      for (int c = 0; c < fields.n_components; ++c)
        for (int lane = 0; lane < std::min(max_lanes, n - first); ++lane)
          fields(first + lane, c) = results[c][lane];
    }
  };
  // Only a single value can say where data are missing.
  if (std::any_of(formulas.begin(), formulas.end(),
                  [](const Formula &f) { return f.reads_data(); }))
    values.in_bulk = {};
  return internal::with_fields(law, values, static_cast<int>(formulas.size()));
}

void declare_equations(ParameterTable &table, std::string &name)
{
  std::string names;
  for (const auto physics : all_physics<1>)
    for (const auto &equation : physics().equations)
      names += equation.first + ", ";
  table.add_text(
      {"Equation/Name", "euler", "One of: " + names + "or a name that a library registers."}, name);
  for (const auto physics : all_physics<1>)
    if (const auto declare = physics().declare_parameters)
      declare(table);
}

void define_names_of_equations(const ParameterTable &table, const int dim, Constants &constants)
{
  const auto define = [&](const auto &list) {
    for (const auto physics : list)
      if (const auto define_names = physics().define_names)
        define_names(table, constants);
  };
  dim == 1 ? define(all_physics<1>) : dim == 2 ? define(all_physics<2>) : define(all_physics<3>);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Field<dim> EquationInput::field<dim>(const std::string &) const;                        \
  template Laws::Profile<dim> EquationInput::profile<dim>(const std::string &) const;              \
  template Laws::Pointer<dim> EquationInput::with_fields(                                          \
      const Laws::Pointer<dim> &, const std::string &, const std::vector<std::string> &) const;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
