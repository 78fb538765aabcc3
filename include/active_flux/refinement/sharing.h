#pragma once

#include <active_flux/base/range.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/equations/conservation_law.h>
#include <active_flux/refinement/family.h>

namespace ActiveFlux::internal
{
/// `safe` plus a fraction of the way to `target`.
Components towards(const Components &safe, const Components &target, double fraction);

/// Keeps the states of a transfer admissible, a law with bounds and tracers within those, and a
/// state at rest at rest.
template <int dim>
class Sharing
{
public:
  /// Tracers are kept within their range in the old `state`. All ranks must call this.
  Sharing(const ConservationLaw<dim> &law, const Range &bounds, const Layout<dim> &layout,
          const double *state);

  bool is_allowed(const Components &q) const;

  /// How far one can go from `safe` to `target`. A system keeps away from the edge of its states.
  double fraction(const Components &safe, const Components &target) const;

  /// The children of a cell share its content. They deviate from its average as the reconstruction
  /// does, as far as all of them stay allowed.
  typename Family<dim>::Children share(Family<dim> family) const;

private:
  const ConservationLaw<dim> &law;

  Range bounds;
  std::vector<Range> concentrations;
};
} // namespace ActiveFlux::internal
