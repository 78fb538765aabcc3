#include <active_flux/base/exceptions.h>
#include <active_flux/numerics/tuning.h>
#include <active_flux/operators/scheme.h>

namespace ActiveFlux::internal
{
namespace
{
void check_evolution(const Evolution evolution, const Abilities &equation)
{
  const auto refuse = [](const std::string &reason) {
    throw InputError(reason, "Scheme/Evolution");
  };
  if (evolution == Evolution::flux_splitting)
    return;
  if (equation.has_source)
    refuse("this operator follows characteristics along which no source acts; use flux-splitting");
  if (equation.n_given_fields > 0 || equation.n_tracers > 0)
    refuse("this operator knows no tracers, and no bed, potential or other given field; use "
           "flux-splitting");
  if (equation.has_diffusion)
    refuse("this operator knows no viscosity or diffusivity; use flux-splitting");
  if (equation.has_product)
    refuse("this operator knows no non-conservative product; use flux-splitting");
  if (!equation.has_eigenvectors)
    refuse("this operator needs the eigenvectors of the equation, which it does not give; use "
           "flux-splitting");
  if (evolution == Evolution::fixpoint) {
    if (!equation.has_straight_characteristics)
      refuse("the fixpoint operator needs the straight characteristics of a scalar law; those of a "
             "system are curved");
    if (equation.dimension == 3)
      refuse("the fixpoint operator exists in 1D and 2D; in 3D use flux-splitting");
    return;
  }
  if (equation.dimension > 1)
    refuse(
        "this operator follows the characteristics of a 1D problem; use flux-splitting, or in 2D "
        "fixpoint for a scalar law");
  if (evolution != Evolution::predictor && !equation.has_characteristic_variables)
    refuse("this operator needs characteristic variables, and this equation has none; use "
           "predictor or flux-splitting");
}

Evolution third_order_evolution(const Abilities &equation)
{
  if (equation.has_source || !equation.has_eigenvectors || equation.dimension == 3 ||
      equation.has_product || equation.has_diffusion || equation.n_given_fields > 0 ||
      equation.n_tracers > 0)
    return Evolution::flux_splitting;
  return equation.has_straight_characteristics ? Evolution::fixpoint
         : equation.dimension == 1             ? Evolution::predictor
                                               : Evolution::flux_splitting;
}

bool may_split(const Scheme &scheme)
{
  return scheme.evolution == Evolution::automatic || scheme.evolution == Evolution::flux_splitting;
}

void check_order(const Scheme &scheme)
{
  const int order = scheme.order.value_or(3);
  if (order != 3 && order != 4 && order != 6)
    throw InputError(text("the order must be 3, 4 or 6, and ", order, " is not"), "Scheme/Order");
  if (order > 3 && !may_split(scheme))
    throw InputError(text("the paper's evolution operators have third order; for order ", order,
                          ", set Evolution to auto or flux-splitting"),
                     "Scheme/Order");
  if (order > 3 && scheme.limiter != Limiter::automatic && scheme.limiter != Limiter::none)
    throw InputError(text("the power laws belong to the third-order operators of 1D; for order ",
                          order, ", set Limiter to auto or none"),
                     "Scheme/Limiter");
}

/// Whoever asks for a part of the published scheme gets its order.
int best_order(const Scheme &scheme, const Abilities &equation)
{
  const bool has_limiter = scheme.limiter != Limiter::automatic && scheme.limiter != Limiter::none;
  if (!scheme.safeguard || !may_split(scheme) || has_limiter)
    return 3;
  if (scheme.evolution == Evolution::automatic &&
      third_order_evolution(equation) != Evolution::flux_splitting)
    return 3;
  return 4;
}
} // namespace

Scheme resolve(Scheme scheme, const Abilities &equation, const MeshTraits &mesh)
{
  check_order(scheme);

  if (mesh.is_curved || mesh.is_radial) {
    if (!may_split(scheme))
      throw InputError(text("the paper's evolution operators need ",
                            mesh.is_radial ? "planar geometry" : "straight cells",
                            "; use flux-splitting"),
                       "Scheme/Evolution");
    scheme.evolution = Evolution::flux_splitting;
  }
  scheme.order = std::min(scheme.order.value_or(best_order(scheme, equation)), mesh.highest_order);
  if (scheme.evolution == Evolution::automatic)
    scheme.evolution =
        scheme.order > 3 ? Evolution::flux_splitting : third_order_evolution(equation);
  check_evolution(scheme.evolution, equation);

  const bool can_limit = equation.dimension == 1 && scheme.evolution != Evolution::flux_splitting;
  if (scheme.limiter == Limiter::automatic)
    scheme.limiter = can_limit && !scheme.safeguard ? Limiter::power_law : Limiter::none;
  if (scheme.limiter != Limiter::none && !can_limit)
    throw InputError("the power laws limit the reconstruction that the 1D evolution operators "
                     "evaluate; they do not apply in 2D, in 3D or to flux-splitting",
                     "Scheme/Limiter");

  if (!(scheme.alpha > 0. && scheme.alpha <= 1.))
    throw InputError(text("alpha must lie in (0, 1], and ", scheme.alpha, " does not"),
                     "Scheme/Alpha");
  if (!scheme.cfl)
    scheme.cfl = (scheme.safeguard ? tuning::guarded_cfl_share : tuning::published_cfl_share) *
                 stability_limit(scheme, equation.dimension);
  if (!(*scheme.cfl > 0.))
    throw InputError(text("the CFL number must be positive, and ", *scheme.cfl, " is not"),
                     "Scheme/CFL");
  if (!(scheme.maximum_step >= 0.))
    throw InputError(
        text("the maximum step must not be negative, and ", scheme.maximum_step, " is"),
        "Time/Maximum step");
  return scheme;
}

std::string why_third_order(const Scheme &choices)
{
  if (!may_split(choices))
    return "the chosen evolution operator has third order";
  if (!choices.safeguard ||
      (choices.limiter != Limiter::automatic && choices.limiter != Limiter::none))
    return "the published scheme, with its limiter or without the safeguard, has third order";
  return "this equation has an evolution operator of third order, which is the default";
}

template <int dim>
void check_radial(const ConservationLaw<dim> &law)
{
  const auto refuse = [](const std::string &cause) { throw InputError(cause, "Mesh/Geometry"); };
  int n_vectors = 0;
  for (const Component &component : components_of(law.conserved_variables(), dim)) {
    n_vectors += component.direction == 0 ? 1 : 0;
    if (component.direction >= dim)
      refuse("radial geometry has no terms for the components of '" + component.variable.name +
             "' that point out of the mesh");
  }
  if (n_vectors != (law.abilities().has_pressure ? 1 : 0))
    refuse("in radial geometry the pressure acts on the momentum, so an equation with a vector "
           "must have only that one, and give its static_pressure");
  if (law.abilities().has_product)
    refuse("an equation with a non-conservative product needs planar geometry");
}

template void check_radial(const ConservationLaw<1> &);
template void check_radial(const ConservationLaw<2> &);
template void check_radial(const ConservationLaw<3> &);

double stability_limit(const Scheme &scheme, const int dimension)
{
  if (scheme.evolution == Evolution::flux_splitting && scheme.order == 3)
    return dimension == 1 ? 0.4 : 0.54;
  return scheme.order == 4 && dimension == 1 ? 0.91 : 1.;
}

double guarded_cfl(const Scheme &scheme)
{
  if (scheme.order == 3)
    return *scheme.cfl;
  return std::min(*scheme.cfl, tuning::guarded_cfl_share * (scheme.order == 4 ? 0.93 : 0.78));
}
} // namespace ActiveFlux::internal
