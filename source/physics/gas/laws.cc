#include <active_flux/laws/catalogue.h>
#include <active_flux/laws/load_kernel.h>
#include <active_flux/physics/gas/euler.h>
#include <active_flux/physics/gas/isentropic_euler.h>
#include <active_flux/physics/gas/laws.h>
#include <active_flux/physics/gas/module.h>
#include <active_flux/physics/gas/p_system.h>

namespace ActiveFlux
{
namespace internal
{
double gamma_above_one(const EquationInput &input)
{
  const double gamma = input.number("Gamma");
  if (gamma <= 1.)
    throw InputError("must be above 1, but is 1; the isothermal gas is isentropic-euler",
                     "Equation/Gamma");
  return gamma;
}

namespace
{
template <int dim>
NamedLaw<dim> read_p_system([[maybe_unused]] const EquationInput &input)
{
  if constexpr (dim == 1) {
    const double gamma = gamma_above_one(input);
    return {Laws::p_system(gamma), p_system_riemann_solver(gamma)};
  }
  throw InputError("the p-system exists in 1D only");
}

template <int dim>
NamedLaw<dim> read_isentropic_euler(const EquationInput &input)
{
  const double gamma = input.number("Gamma");
  const double K = input.number("K");
  return {Laws::isentropic_euler<dim>(gamma, K), isentropic_riemann_solver(gamma, K)};
}

template <int dim>
NamedLaw<dim> read_euler(const EquationInput &input)
{
  const double gamma = gamma_above_one(input);
  return {Laws::euler<dim>(gamma), euler_riemann_solver(gamma)};
}
} // namespace

template <int dim>
Physics<dim> gas_physics()
{
  Physics<dim> physics;
  physics.declare_parameters = [](ParameterTable &table) {
    using Bound = ParameterTable::Bound;
    table.add_number({"Equation/Gamma", "1.4",
                      "The adiabatic exponent of a gas or the p-system. It must be above 1, except "
                      "for isentropic-euler, where 1 gives the isothermal gas."},
                     Bound::at_least, 1.);
    table.add_number({"Equation/K", "1", "For isentropic-euler: the pressure is K density^Gamma."},
                     Bound::above, 0.);
    table.add_number({"Equation/Gas constant", "1",
                      "For navier-stokes: the temperature is pressure / (density * this)."},
                     Bound::above, 0.);
  };
  physics.equations = {{"p-system", read_p_system<dim>},
                       {"isentropic-euler", read_isentropic_euler<dim>},
                       {"euler", read_euler<dim>}};
  return physics;
}
} // namespace internal

Laws::Pointer<1> Laws::p_system(const double gamma)
{
  return internal::built_in("p-system", PSystem(gamma));
}

template <int dim>
Laws::Pointer<dim> Laws::isentropic_euler(const double gamma, const double K)
{
  return internal::built_in("isentropic-euler", IsentropicEuler<dim>(gamma, K));
}

template <int dim>
Laws::Pointer<dim> Laws::euler(const double gamma)
{
  return internal::built_in("euler", Euler<dim>(gamma));
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template internal::Physics<dim> internal::gas_physics<dim>();                                    \
  template Laws::Pointer<dim> Laws::isentropic_euler<dim>(double, double);                         \
  template Laws::Pointer<dim> Laws::euler<dim>(double);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
