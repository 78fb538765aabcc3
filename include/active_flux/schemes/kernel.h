#pragma once

#include <active_flux/numerics/limits.h>
#include <active_flux/schemes/box/tile.h>

namespace ActiveFlux::internal
{
/// What a look at all states of a mesh finds.
struct Survey
{
  double max_speed = 0.;
  Range range;          ///< Of the values of a scalar law.
  bool is_sound = true; ///< Whether all states are finite and admissible.

  void include(const Survey &other)
  {
    max_speed = std::max(max_speed, other.max_speed);
    range.include(other.range);
    is_sound = is_sound && other.is_sound;
  }
};

/// Which wave speeds a survey measures.
enum class Speeds
{
  none,
  along_axes, ///< Enough for a mesh whose edges all run along the axes.
  in_any_direction
};

/// States that lie side by side in a vector, one component after the other.
struct StateRun
{
  const double *data;
  std::size_t stride; ///< Between components.

  int length;
};

/// The vectorised loops of one scheme for one equation. Everything above this interface is compiled
/// once for each dimension, whatever the equation.
template <int dim>
class Kernel
{
public:
  virtual ~Kernel() = default;

  /// Computes the new values and the fluxes of a tile: a whole step for an evolution operator, or
  /// a forward Euler stage for flux splitting. A scalar law is kept within its `limits`.
  virtual void advance(Tile<dim> &tile, double dt, const Limits &limits) const = 0;

  virtual Survey survey(const StateRun &run, Speeds speeds) const = 0;

  /// The largest speed that a scalar law has for the values in a range.
  virtual double max_speed(const Range &range, Speeds speeds) const = 0;

  /// The state `prescribed`, with the waves that leave the domain taken from `evolved`.
  virtual Components impose(const Components &evolved, const Components &prescribed,
                            const Position<dim> &normal, const Limits &limits) const = 0;
};
} // namespace ActiveFlux::internal
