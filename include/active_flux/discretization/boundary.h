#pragma once

#include <active_flux/base/components.h>

#include <map>

namespace ActiveFlux
{
/// What happens at a part of the boundary.
enum class BoundaryKind
{
  periodic,   ///< The opposite side of a box continues it.
  outflow,    ///< Waves leave, and nothing new comes in.
  wall,       ///< Nothing flows through it, and waves are reflected.
  prescribed, ///< A given state lies beyond it, as in a Riemann problem.

  /// Holds the pressure or the depth of a given state, unless the flow leaves too fast for that.
  subsonic_outflow,

  /// Holds its total pressure, entropy and direction of flow; for shallow water, its discharge.
  subsonic_inflow,

  /// The same as `prescribed`, with the ambient state, towards which a sponge draws.
  far_field,

  /// For shallow water: an inlet that shares out `Boundaries::discharge` among its faces.
  discharge,

  /// For a viscous fluid: a wall that the fluid sticks to, and that takes no heat.
  no_slip,

  /// The same with the temperature `Boundaries::wall_temperature`.
  isothermal_wall
};

namespace internal
{
constexpr bool is_isothermal(const BoundaryKind kind)
{
  return kind == BoundaryKind::isothermal_wall;
}

constexpr bool is_no_slip(const BoundaryKind kind)
{
  return kind == BoundaryKind::no_slip || is_isothermal(kind);
}

constexpr bool is_wall(const BoundaryKind kind)
{
  return kind == BoundaryKind::wall || is_no_slip(kind);
}

/// Whether a condition needs a given state. All of these count as prescribed boundaries.
constexpr bool takes_data(const BoundaryKind kind)
{
  return kind != BoundaryKind::periodic && kind != BoundaryKind::outflow && !is_wall(kind);
}

/// Whether the derivatives at a boundary are one-sided, rather than those of a mirror image.
constexpr bool is_one_sided(const BoundaryKind kind)
{
  return takes_data(kind) || is_no_slip(kind);
}

constexpr bool is_inlet(const BoundaryKind kind)
{
  return kind == BoundaryKind::subsonic_inflow || kind == BoundaryKind::discharge;
}

/// Whether a condition holds only a part of the given state, and takes the rest from the flow.
constexpr bool is_subsonic(const BoundaryKind kind)
{
  return kind == BoundaryKind::subsonic_outflow || is_inlet(kind);
}

/// Whether the initial state cannot stand in for the given one.
constexpr bool needs_own_state(const BoundaryKind kind)
{
  return takes_data(kind) && kind != BoundaryKind::far_field && kind != BoundaryKind::discharge;
}

/// Where two conditions meet, the one with the higher number has the last word.
constexpr int precedence(const BoundaryKind kind)
{
  return kind == BoundaryKind::far_field ? 2 * static_cast<int>(BoundaryKind::prescribed) - 1
                                         : 2 * static_cast<int>(kind);
}
} // namespace internal

/// The boundary conditions of a problem.
template <int dim>
struct Boundaries
{
  /// The kind of every part that `by_id` does not list.
  BoundaryKind default_kind = BoundaryKind::outflow;

  /// Kinds by deal.II's boundary id.
  std::map<unsigned int, BoundaryKind> by_id = {};

  /// The conserved state on the far-field, prescribed and subsonic parts.
  TimeField<dim> prescribed_state = {};

  /// If this is set, it gives the state for each boundary id, in place of `prescribed_state`. A
  /// point between two prescribed faces takes that of the lower id, unless they form a corner.
  std::function<TimeField<dim>(unsigned int id)> prescribed_state_on = {};

  /// A promise that no data here depend on the time, which saves evaluations.
  bool is_steady = false;

  /// If this is set, the solution relaxes at this rate towards the state of the far-field part with
  /// the lowest id, or without one towards `prescribed_state`. Where the rate is positive, that
  /// state is evaluated inside the domain too.
  std::function<double(const Position<dim> &)> sponge = {};

  /// The volume per time that enters through all `discharge` faces with an id. In 1D it is that per
  /// width. The prescribed state gives only the tracers of this water.
  std::function<double(unsigned int id, double time)> discharge = {};

  /// The velocity with which a no-slip or an isothermal wall slides along itself. Walls are at rest
  /// unless this is set.
  std::function<Position<dim>(unsigned int id, const Position<dim> &, double time)> wall_velocity =
      {};

  /// The temperature of the isothermal walls.
  std::function<double(unsigned int id, const Position<dim> &, double time)> wall_temperature = {};

  BoundaryKind kind_of(const unsigned int id) const
  {
    const auto entry = by_id.find(id);
    return entry == by_id.end() ? default_kind : entry->second;
  }
};

namespace internal
{
/// Whether the default kind, or that of any id, is `wanted`.
template <int dim, class Predicate>
bool has_kind(const Boundaries<dim> &boundaries, const Predicate &wanted)
{
  return wanted(boundaries.default_kind) ||
         std::any_of(boundaries.by_id.begin(), boundaries.by_id.end(),
                     [&](const auto &entry) { return wanted(entry.second); });
}
} // namespace internal
} // namespace ActiveFlux
