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
  if (!equation.has_eigenvectors)
    refuse("this operator needs the eigenvectors of the equation, which it does not give; use "
           "flux-splitting");
  if (evolution == Evolution::fixpoint) {
    if (!equation.is_scalar_law)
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
} // namespace

Scheme resolve(Scheme scheme, const Abilities &equation)
{
  if (scheme.evolution == Evolution::automatic &&
      (equation.has_source || !equation.has_eigenvectors || equation.dimension == 3))
    scheme.evolution = Evolution::flux_splitting;
  if (scheme.evolution == Evolution::automatic)
    scheme.evolution = equation.is_scalar_law    ? Evolution::fixpoint
                       : equation.dimension == 1 ? Evolution::predictor
                                                 : Evolution::flux_splitting;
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

double stability_limit(const Scheme &scheme, const int dimension)
{
  if (scheme.evolution == Evolution::flux_splitting)
    return dimension == 1 ? 0.4 : 0.54;
  return 1.;
}
} // namespace ActiveFlux::internal
