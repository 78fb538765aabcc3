#pragma once

#include <active_flux/numerics/limiter.h>

#include <optional>

namespace ActiveFlux
{
/// How the point values are advanced in time.
enum class Evolution
{
  automatic,                ///< The first of fixpoint, predictor, flux splitting that applies.
  fixpoint,                 ///< Scalar laws.
  predictor,                ///< Any law in 1D.
  characteristic_predictor, ///< Laws with characteristic variables, in 1D.
  runge_kutta,              ///< Laws with characteristic variables, in 1D.
  flux_splitting            ///< Any law; three Runge-Kutta stages in time.
};

/// The choices within the Active Flux method. The defaults give the most robust scheme.
struct Scheme
{
  Evolution evolution = Evolution::automatic;

  /// For the fixpoint and Runge-Kutta operators: follow the quickest nearby characteristic.
  bool entropy_fix = true;

  /// The position of the stage of the Runge-Kutta operator, in (0, 1].
  double alpha = 0.5;

  Limiter limiter = Limiter::automatic;

  /// Keep states admissible and free of oscillations. Without it, this is the published scheme.
  bool safeguard = true;

  /// The time step times the largest speed, over the cell size in 1D or half of the shortest edge
  /// in 2D. Chosen to suit the operator if left empty.
  std::optional<double> cfl = {};
};

namespace internal
{
/// What decides which schemes an equation can use.
struct Abilities
{
  int dimension;
  bool is_scalar_law;
  bool has_characteristic_variables;
  bool has_eigenvectors;
  bool has_source;
};

/// Replaces the automatic choices. Throws an InputError with the reason if the equation cannot
/// support the scheme.
Scheme resolve(Scheme scheme, const Abilities &equation);

/// The CFL number above which a resolved scheme is linearly unstable.
double stability_limit(const Scheme &scheme, int dimension);
} // namespace internal
} // namespace ActiveFlux
