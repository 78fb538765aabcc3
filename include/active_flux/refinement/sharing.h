#pragma once

#include <active_flux/base/range.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/equations/conservation_law.h>

namespace ActiveFlux::internal
{
/// `safe` plus a fraction of the way to `target`.
Components towards(const Components &safe, const Components &target, double fraction);

/// A cell that has been refined.
template <int dim>
struct Family
{
  using Children = std::array<Components, 1 << dim>;

  Components average = {};
  Children children = {}; ///< The averages of the reconstruction.
  std::array<double, 1 << dim> volumes = {};

  Children fields = {}; ///< The true averages of the stored fields in the children.

  bool has_dry_point = false;
  Range surface = {}; ///< Of water, at the wet points.
};

/// Keeps the states of a transfer admissible, a scalar and tracers within their bounds, and a state
/// at rest at rest.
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
  /// Gives the children the true fields. Returns their states if nothing else varies among them.
  typename Family<dim>::Children level(Family<dim> &family) const;

  const ConservationLaw<dim> &law;
  const Abilities equation;
  Range bounds;
  std::vector<Range> concentrations;
};
} // namespace ActiveFlux::internal
