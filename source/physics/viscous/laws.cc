#include <active_flux/diffusion/kernel.h>
#include <active_flux/input/expression.h>
#include <active_flux/input/text.h>
#include <active_flux/laws/catalogue.h>
#include <active_flux/laws/extended_law.h>
#include <active_flux/laws/load_part.h>
#include <active_flux/physics/gas/laws.h>
#include <active_flux/physics/viscous/laws.h>
#include <active_flux/physics/viscous/newtonian_gas.h>

namespace ActiveFlux
{
namespace internal
{
namespace
{
/// Built-in terms, whose kernel is loaded when a solver first needs it.
template <class Terms>
DiffusionLaw<Terms::dimension> built_in_terms(const std::string &name, const Terms &terms,
                                              const std::string &parameter)
{
  const std::string part = name + '-' + std::to_string(Terms::dimension) + 'd';
  return {[=] { return (*static_cast<DiffusionMaker<Terms> *const *>(load_part(part)))(terms); },
          parameter, part};
}

void require_coefficient(const double value, const std::string &parameter)
{
  if (!(value >= 0. && value < infinity))
    throw InputError(text("must not be negative, but is ", value), parameter);
}

template <int dim>
Laws::Pointer<dim> viscous_gas(const double gamma, const Formula &viscosity, const double prandtl,
                               const double gas_constant)
{
  for (const auto &[value, name] : {std::pair{prandtl, "Prandtl"}, {gas_constant, "Gas constant"}})
    if (!(value > 0.))
      throw InputError(text("must be positive, but is ", value), text("Equation/", name));
  NewtonianGas<dim> terms = {{}, 0., viscosity, gas_constant / (gamma - 1.), gamma / prandtl};
  if (!viscosity.uses(0)) {
    const double any_temperature = 1.;
    terms.viscosity = viscosity.value<double>(&any_temperature);
    terms.of_temperature.reset();
    require_coefficient(terms.viscosity, "Equation/Viscosity");
  }
  DiffusionLaw<dim> law = built_in_terms("newtonian-gas", terms, "Equation/Viscosity");
  law.weakest_fraction =
      std::min(1., terms.conduction) / terms.conductance(Values<dim + 2>::unit(0));
  law.heat_capacity = terms.heat_capacity;
  law.temperature = [terms](const Components &q) {
    return terms.variables(to_values<dim + 2>(q))[dim + 1] / terms.heat_capacity;
  };
  return with_diffusion<dim>(Laws::euler<dim>(gamma), 0, law);
}

template <int dim>
NamedLaw<dim> read_navier_stokes(const EquationInput &input)
{
  const std::string formula = input.text_of("Viscosity");
  if (formula.empty())
    throw InputError("navier-stokes needs a dynamic viscosity", "Equation/Viscosity");
  const Formula viscosity = blaming(
      "Equation/Viscosity", [&] { return Formula(formula, input.constants, {"temperature"}); });
  return {viscous_gas<dim>(gamma_above_one(input), viscosity, input.number("Prandtl"),
                           input.number("Gas constant"))};
}

template <int dim>
void add_diffusivity(NamedLaw<dim> &named, const EquationInput &input)
{
  blaming("Equation/Diffusivity", [&] {
    std::vector<double> values;
    const std::string list = input.text_of("Diffusivity");
    for (const std::string &item :
         split_list(list, list.find(';') == std::string::npos ? ',' : ';'))
      values.push_back(to_number(item, input.constants));
    if (std::any_of(values.begin(), values.end(), [](const double x) { return x != 0.; }))
      named.law = Laws::with_diffusivity<dim>(named.law, values);
  });
}
} // namespace

template <int dim>
Physics<dim> viscous_physics()
{
  Physics<dim> physics;
  physics.declare_parameters = [](ParameterTable &table) {
    table.add_text({"Equation/Viscosity", "",
                    "For navier-stokes: the dynamic viscosity, as a number or a formula in "
                    "`temperature`."});
    table.add_number({"Equation/Prandtl", "0.72",
                      "For navier-stokes: the viscosity times the heat capacity at constant "
                      "pressure, over the conductivity."},
                     ParameterTable::Bound::above, 0.);
    table.add_text({"Equation/Diffusivity", "0",
                    "Of a scalar law, or of the tracers: one number for all, or one for each."});
  };
  physics.equations = {{"navier-stokes", read_navier_stokes<dim>}};
  physics.yields_names = true;
  physics.extend_tracers = add_diffusivity<dim>;
  return physics;
}
} // namespace internal

template <int dim>
Laws::Pointer<dim> Laws::navier_stokes(const double gamma, const double viscosity,
                                       const double prandtl, const double gas_constant)
{
  internal::require_coefficient(viscosity, "Equation/Viscosity");
  return navier_stokes<dim>(gamma, "mu", prandtl, gas_constant, {{"mu", viscosity}});
}

template <int dim>
Laws::Pointer<dim> Laws::navier_stokes(const double gamma, const std::string &viscosity,
                                       const double prandtl, const double gas_constant,
                                       const std::map<std::string, double> &constants)
{
  return internal::viscous_gas<dim>(gamma, internal::Formula(viscosity, constants, {"temperature"}),
                                    prandtl, gas_constant);
}

template <int dim>
Laws::Pointer<dim> Laws::with_diffusivity(const Pointer<dim> &law,
                                          const std::vector<double> &diffusivities)
{
  using namespace internal;
  const std::string parameter = "Equation/Diffusivity";
  const Abilities equation = law->abilities();
  const std::size_t n = equation.has_maximum_principle ? 1 : equation.n_tracers;
  if (n == 0)
    throw InputError(
        "is for a scalar law or for tracers, and this equation has none; a viscous gas "
        "is navier-stokes",
        parameter);
  if (diffusivities.size() != 1 && diffusivities.size() != n)
    throw InputError(text("expected one number", n > 1 ? text(" or ", n) : "", ", but found ",
                          diffusivities.size()),
                     parameter);
  Pointer<dim> result = law;
  for (std::size_t t = 0; t < n; ++t) {
    const double value = diffusivities[std::min(t, diffusivities.size() - 1)];
    require_coefficient(value, parameter);
    if (value > 0. && equation.n_tracers == 0)
      result = with_diffusion<dim>(
          result, 0, built_in_terms("scalar-diffusion", FickTerms<dim, false>(value), parameter));
    else if (value > 0.)
      result = with_diffusion<dim>(
          result, 1 + t,
          built_in_terms("tracer-diffusion", FickTerms<dim, true>(value), parameter));
  }
  return result;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template internal::Physics<dim> internal::viscous_physics<dim>();                                \
  template Laws::Pointer<dim> Laws::navier_stokes<dim>(double, double, double, double);            \
  template Laws::Pointer<dim> Laws::navier_stokes<dim>(                                            \
      double, const std::string &, double, double, const std::map<std::string, double> &);         \
  template Laws::Pointer<dim> Laws::with_diffusivity<dim>(const Pointer<dim> &,                    \
                                                          const std::vector<double> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
