#include <active_flux/equations/source_formulas.h>
#include <active_flux/input/text.h>
#include <active_flux/laws/parts.h>
#include <active_flux/simulation/setup.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
std::vector<std::string> time_and_position()
{
  std::vector<std::string> names = {"t", "x", "y", "z"};
  names.resize(1 + dim);
  return names;
}

/// Formulas in the position alone.
template <int dim>
Field<dim> steady_field(const std::string &path, const std::string &formulas,
                        const Constants &constants)
{
  const std::vector<std::string> names = time_and_position<dim>();
  const Expression expression = blaming(path, [&] {
    return Expression(formulas, {names.begin() + 1, names.end()}, constants);
  });
  return [=](const Position<dim> &x) {
    Expression::Arguments arguments = {};
    std::copy(x.begin(), x.end(), arguments.begin());
    return blaming(path, [&] { return expression(arguments); });
  };
}

/// One such formula; nothing if it is empty.
template <int dim>
Laws::Profile<dim> profile(const std::string &path, const std::string &formula,
                           const Constants &constants)
{
  if (formula.empty())
    return {};
  if (split_list(formula, ';').size() > 1)
    throw InputError("expected one formula, but found '" + formula + "'", path);
  return [field = steady_field<dim>(path, formula, constants)](const Position<dim> &x) {
    return field(x)[0];
  };
}

/// Formulas in the time and the position, for all given fields of a law.
template <int dim>
Laws::Pointer<dim> with_formulas(const Laws::Pointer<dim> &law, const std::string &path,
                                 const std::string &list, const Constants &constants)
{
  const std::vector<Component> components = components_of(law->given_fields(), dim);
  const std::vector<std::string> texts = split_list(list, ';');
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
      formulas.emplace_back(formula, constants, time_and_position<dim>(), formulas.size());
    });

  FieldValues<dim> values;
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
  return with_fields(law, values, static_cast<int>(formulas.size()));
}
} // namespace

template <int dim>
Laws::Pointer<dim> find_advection(const std::string &velocity, const Constants &constants)
{
  const std::string path = "Equation/Velocity";
  const std::vector<std::string> items =
      split_list(velocity, split_list(velocity, ';').size() > 1 ? ';' : ',');
  std::vector<double> numbers;
  std::string formulas;
  for (const std::string &item : items) {
    const Formula formula =
        blaming(path, [&] { return Formula(item, constants, time_and_position<dim>()); });
    bool varies = false;
    for (int v = 0; v <= dim; ++v)
      varies = varies || formula.uses(v);
    if (!varies)
      numbers.push_back(blaming(path, [&] { return to_number(item, constants); }));
    formulas += (formulas.empty() ? "" : ";") + item;
  }
  return numbers.size() == items.size()
             ? Laws::advection<dim>(per_direction<dim>(numbers, path))
             : with_formulas(varying_advection<dim>(), path, formulas, constants);
}

template <int dim>
Laws::Pointer<dim> extend_law(Laws::Pointer<dim> law, const Parameters &parameters)
{
  const EquationParameters &p = parameters.equation;
  const Constants constants = parameters.constants();
  if (law->abilities().n_given_fields > 0 && law->field_values() == nullptr)
    law = with_formulas(law, "Equation/Fields", p.fields, constants);
  else if (!p.fields.empty())
    throw InputError("is for a library's equation that has given fields", "Equation/Fields");

  if (!p.bed.empty() || !p.manning.empty()) {
    const auto bed = profile<dim>("Equation/Bed", p.bed.empty() ? "0" : p.bed, constants);
    const auto manning = profile<dim>("Equation/Manning", p.manning, constants);
    law = blaming(p.bed.empty() ? "Equation/Manning" : "Equation/Bed",
                  [&] { return Laws::on_terrain<dim>(law, bed, manning); });
  }
  if (const auto fluid = law->abilities().fluid;
      p.water_level == WaterLevel::surface && !(fluid && fluid->kind == FluidModel::water))
    throw InputError("only shallow-water has a surface", "Equation/Water given as");

  if (!p.potential.empty()) {
    const auto potential = profile<dim>("Equation/Potential", p.potential, constants);
    const Field<dim> equilibrium =
        p.equilibrium.empty() ? Field<dim>()
                              : steady_field<dim>("Equation/Equilibrium", p.equilibrium, constants);
    law = blaming("Equation/Potential",
                  [&] { return Laws::under_gravity<dim>(law, potential, equilibrium); });
  } else if (!p.equilibrium.empty()) {
    throw InputError("needs the Potential in which it is at rest", "Equation/Equilibrium");
  }

  if (!p.tracers.empty())
    law = blaming("Equation/Tracers",
                  [&] { return Laws::with_tracers<dim>(law, split_list(p.tracers, ',')); });
  return law;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Laws::Pointer<dim> find_advection<dim>(const std::string &, const Constants &);         \
  template Laws::Pointer<dim> extend_law<dim>(Laws::Pointer<dim>, const Parameters &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
