#pragma once

#include <active_flux/operators/scheme.h>

namespace ActiveFlux::internal
{
/// A stage of a method in the form of Shu and Osher. Times are fractions of the step.
struct StageRule
{
  double base_weight; ///< Of the state at the start of the step.
  double flux_time;   ///< When the fluxes see the boundary.
  double end_time;    ///< When the result holds.
};

/// An evolution operator needs one stage. Flux splitting takes the three of the strong-stability-
/// preserving Runge-Kutta method of Shu and Osher (1988).
inline std::vector<StageRule> stage_rules(const Evolution evolution)
{
  if (evolution == Evolution::flux_splitting)
    return {{0., 0., 1.}, {0.75, 1., 0.5}, {1. / 3., 0.5, 1.}};
  return {{0., 0.5, 1.}};
}
} // namespace ActiveFlux::internal
