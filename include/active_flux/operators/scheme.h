#pragma once

#include <active_flux/equations/conservation_law.h>
#include <active_flux/numerics/limiter.h>

#include <optional>

namespace dealii
{
class ParameterHandler;
} // namespace dealii

namespace ActiveFlux
{
/// How the point values are advanced in time.
enum class Evolution
{
  automatic,                ///< Whichever suits the equation and the order.
  fixpoint,                 ///< Scalar laws.
  predictor,                ///< Any law in 1D.
  characteristic_predictor, ///< Laws with characteristic variables, in 1D.
  runge_kutta,              ///< Laws with characteristic variables, in 1D.
  flux_splitting            ///< Any law; Runge-Kutta stages in time.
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

  /// The time step times the largest speed, over the shortest edge divided by the dimension. Chosen
  /// to suit the operator if left empty.
  std::optional<double> cfl = {};

  /// No step is longer than this, unless it is zero. The parameter is `Time/Maximum step`.
  double maximum_step = 0.;

  /// 3, 4 or 6; chosen if left empty. Orders 4 and 6 are those of flux splitting on a box of equal
  /// cells, and order 4 also if that is refined in parts. On any other mesh the order is 3.
  std::optional<int> order = {};

  /// With false, a Solver takes the general path on a box too. The parameter is `Mesh/Fast path`.
  bool fast_path = true;

  /// Declares these choices in the subsection `Scheme`, as a parameter file of the program has
  /// them.
  static void declare_parameters(dealii::ParameterHandler &prm);

  /// Reads them back. Throws an InputError for a bad value.
  void parse_parameters(dealii::ParameterHandler &prm);
};

namespace internal
{
/// What decides which schemes a mesh can take.
struct MeshTraits
{
  int highest_order = 3;
  bool is_curved = false; ///< Or in 1D, mapped.
  bool is_radial = false;
};

/// Replaces the automatic choices. Throws an InputError with the reason if the equation or the mesh
/// cannot support the scheme.
Scheme resolve(Scheme scheme, const Abilities &equation, const MeshTraits &mesh = {});

/// Why `resolve` has chosen a lower order than 4 where the mesh would allow that.
std::string why_third_order(const Scheme &choices);

/// Throws an InputError unless a law can be solved in radial geometry.
template <int dim>
void check_radial(const ConservationLaw<dim> &law);

/// The CFL number above which a resolved scheme is linearly unstable.
double stability_limit(const Scheme &scheme, int dimension);

/// Its CFL number in the steps that limit each stage, where orders 4 and 6 have a lower limit.
double guarded_cfl(const Scheme &scheme);
} // namespace internal
} // namespace ActiveFlux
