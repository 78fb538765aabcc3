#pragma once

#include <active_flux/diffusion/kernel.h>

#include <set>

namespace ActiveFlux::internal
{
/// Holds the velocity at the points of viscous walls, and the temperature at isothermal ones. Their
/// density follows the continuity equation, with one-sided derivatives. All ranks take part in each
/// call.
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

  /// The force of a wall stops the fluid, and works only as far as the wall moves. A state that no
  /// stage has made, such as the initial one, `keeps_heat` instead.
  void hold(const Array &values, bool keeps_heat) const;

  /// Does the same to the rates of the viscous terms.
  void hold_rates(const Array &rates) const;

  struct Point
  {
    int slot;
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

  const DiffusionSpace<dim> &space;
  const ConservationLaw<dim> &law;
  const Boundaries<dim> boundaries;
  const int n_momenta, energy;
  const double heat_capacity;
  std::vector<std::vector<Patch>> patches; ///< For each point.
  std::optional<double> known_time;
  Array changes;           ///< That hanging nodes must follow; empty without any.
  std::set<int> followers; ///< The slots of those that do not lie on these walls.
};

/// Throws an InputError if a law cannot have the viscous walls among some conditions, or if their
/// temperature is missing.
template <int dim>
void check_viscous_walls(const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries);
} // namespace ActiveFlux::internal
