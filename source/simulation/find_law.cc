#include <active_flux/schemes/laws.h>
#include <active_flux/simulation/input/expression.h>
#include <active_flux/simulation/input/text.h>
#include <active_flux/simulation/setup.h>

namespace ActiveFlux::internal
{
template <int dim>
NamedLaw<dim> find_law(const EquationParameters &p, const Constants &constants)
{
  using Law = NamedLaw<dim>;
  const auto scalar = [&] {
    if (p.flux.empty())
      throw InputError("a scalar law needs a flux, such as q^3/3");
    // A mistake gets the same message as in any other expression.
    const Expression checked(p.flux, {"q"}, constants);
    return Law{Laws::scalar<dim>(split_list(p.flux, ';'), constants)};
  };
  const auto p_system = [&]() -> Law {
    if constexpr (dim == 1)
      return {Laws::p_system(p.gamma), p_system_riemann_solver(p.gamma)};
    throw InputError("the p-system exists in 1D only");
  };
  const ParameterTable::Choices<std::function<Law()>> catalogue = {
      {"advection",
       [&] {
         return Law{Laws::advection<dim>(per_direction<dim>(p.velocity, "Equation/Velocity"))};
       }},
      {"burgers", [] { return Law{Laws::burgers<dim>()}; }},
      {"quartic", [] { return Law{Laws::quartic<dim>()}; }},
      {"scalar", [&] { return blaming("Equation/Flux", scalar); }},
      {"p-system", p_system},
      {"isentropic-euler",
       [&] {
         return Law{Laws::isentropic_euler<dim>(p.gamma, p.K),
                    isentropic_riemann_solver(p.gamma, p.K)};
       }},
      {"euler",
       [&] {
         return Law{Laws::euler<dim>(p.gamma), euler_riemann_solver(p.gamma)};
       }},
      {"shallow-water",
       [&] {
         return Law{Laws::shallow_water<dim>(p.gravity),
                    isentropic_riemann_solver(2., p.gravity / 2.)};
       }},
      {"acoustics", [] {
         return Law{Laws::acoustics<dim>(), acoustic_riemann_solver()};
       }}};

  return blaming("Equation/Name", [&] {
    return catalogue[ParameterTable::choose(p.name, ParameterTable::names_of(catalogue))].second();
  });
}

template NamedLaw<1> find_law(const EquationParameters &, const Constants &);
template NamedLaw<2> find_law(const EquationParameters &, const Constants &);
} // namespace ActiveFlux::internal
