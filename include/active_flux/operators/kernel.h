#pragma once

#include <active_flux/equations/continued_flux.h>
#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// What step control needs to know of a set of states.
struct Extremes
{
  double max_speed = 0.;
  Range range;                ///< Of the values of a scalar law.
  bool are_admissible = true; ///< And finite.

  void include(const Extremes &other)
  {
    max_speed = std::max(max_speed, other.max_speed);
    range.include(other.range);
    are_admissible = are_admissible && other.are_admissible;
  }

  /// Turns those of this rank into those of all.
  void combine(const Communicator &ranks)
  {
    std::array<double, 4> maxima = {max_speed, -range.lower, range.upper, are_admissible ? 0. : 1.};
    ranks.max(maxima.data(), maxima.size());
    include({maxima[0], {-maxima[1], maxima[2]}, maxima[3] <= 0.});
  }
};

/// Which wave speeds are measured.
enum class Speeds
{
  none,
  along_axes, ///< Enough for a mesh whose edges all run along the axes.
  in_any_direction
};

/// The vectorised loops of one scheme for one equation. Everything above this interface is compiled
/// once for each dimension, whatever the equation.
template <int dim>
class Kernel
{
public:
  virtual ~Kernel() = default;

  /// See `take_stage`.
  virtual void advance(Workspace<dim> &work, const Stage &stage) const = 0;

  /// Looks at the first `length` states of an array.
  virtual Extremes measure(const Array &states, int length, Speeds speeds) const = 0;

  /// Tells a scalar law where to evaluate its flux from now on.
  virtual void continue_flux(const FluxContinuation &continuation) = 0;
};
} // namespace ActiveFlux::internal
