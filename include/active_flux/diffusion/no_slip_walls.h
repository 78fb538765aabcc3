#pragma once

#include <active_flux/diffusion/kernel.h>
#include <active_flux/diffusion/wall_corners.h>

#include <set>

namespace ActiveFlux::internal
{
/// Holds the velocity at the points of viscous walls, and the temperature at isothermal ones. Their
/// density follows the continuity equation, with one-sided derivatives, and the sound wave that
/// runs into the wall. All ranks take part in each call.
template <int dim>
class NoSlipWalls
{
public:
  /// `traits` are those of the viscous terms of the law, which has no tracers or fields.
  NoSlipWalls(const DiffusionSpace<dim> &space, const ConservationLaw<dim> &law,
              const Boundaries<dim> &boundaries,
              const typename DiffusionKernel<dim>::Traits &traits, double heat_capacity);

  /// The functions may have changed since they were last asked.
  void forget() { known_time.reset(); }

  /// Evaluates the data for the calls below. Throws if they do not suit the walls.
  void set_time(double time);

  /// For each point, a momentum or its rate that the wall has taken away.
  using Pushes = std::vector<Values<dim>>;

  /// Takes from the `rates` of the viscous terms what the walls hold.
  Pushes hold_rates(const Array &rates) const;

  /// The same for the values after a stage without the viscous terms.
  Pushes stop(const Array &values) const;

  /// Compresses the fluid by the normal part of all `pushes` of a stage. `state` has its array and
  /// those of its tracers. The waves take the `crossing_time` for a unit of length.
  void reflect(const std::vector<Array> &state, const Array &fields, const Pushes &pushes,
               double crossing_time) const;

  /// Gives the points the data of the walls again, at the same density and, unless a wall is
  /// isothermal, the same temperature.
  void hold(const Array &values) const;

  struct Point
  {
    int slot;
    std::vector<Values<dim>> normals; ///< Outward, one for each wall that meets here.
    Values<dim> velocity;
    std::optional<double> energy; ///< The internal one per mass, on an isothermal wall.
  };

  std::vector<Point> points;
  bool exist; ///< On any rank.

private:
  /// A side of a wall at a point.
  struct Patch
  {
    unsigned int id;
    BoundaryKind kind;
    Position<dim> position;
    Values<dim> normal;
    bool is_midpoint;
  };

  void evaluate(Point &point, const std::vector<Patch> &sides, double time) const;
  void stop(const Array &values, const Point &point, bool keeps_heat) const;

  /// Calls `change` for the points, and lets the hanging nodes beside them follow.
  void change_points(const Array &values, const std::function<void()> &change) const;

  const DiffusionSpace<dim> &space;
  const ConservationLaw<dim> &law;
  const Boundaries<dim> boundaries;
  const int n_momenta, energy;
  const double heat_capacity;
  std::vector<std::vector<Patch>> patches; ///< For each point.
  WallCorners<dim> corners;
  std::optional<double> known_time;
  Array changes;           ///< That hanging nodes must follow; empty without any.
  std::set<int> followers; ///< The slots of those that do not lie on these walls.
};

/// Throws an InputError if a law cannot have the viscous walls among some conditions, or if their
/// temperature is missing.
template <int dim>
void check_viscous_walls(const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries);
} // namespace ActiveFlux::internal
