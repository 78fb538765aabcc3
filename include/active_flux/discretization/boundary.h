#pragma once

#include <active_flux/base/components.h>

#include <map>

namespace ActiveFlux
{
/// What happens at a part of the boundary.
enum class BoundaryKind
{
  periodic,  ///< The opposite side of a box continues it.
  outflow,   ///< Waves leave, and nothing new comes in.
  wall,      ///< The solution continues as its mirror image.
  prescribed ///< A given state lies beyond it, as in a Riemann problem.
};

/// The boundary conditions of a problem.
template <int dim>
struct Boundaries
{
  /// The kind of every part that `by_id` does not list.
  BoundaryKind default_kind = BoundaryKind::outflow;

  /// Kinds by deal.II's boundary id.
  std::map<unsigned int, BoundaryKind> by_id = {};

  /// The conserved state on the prescribed parts.
  TimeField<dim> prescribed_state = {};

  /// If this is set, it gives the state for each boundary id, in place of `prescribed_state`. A
  /// point between two prescribed faces takes that of the lower id, unless they form a corner.
  std::function<TimeField<dim>(unsigned int id)> prescribed_state_on = {};

  /// A promise that these states do not depend on the time, which saves evaluations.
  bool is_steady = false;

  BoundaryKind kind_of(const unsigned int id) const
  {
    const auto entry = by_id.find(id);
    return entry == by_id.end() ? default_kind : entry->second;
  }
};
} // namespace ActiveFlux
