#pragma once

#include <active_flux/numerics/flux_correction.h>
#include <active_flux/operators/evolution.h>
#include <active_flux/operators/given.h>
#include <active_flux/operators/safeguard/gentle_sides.h>

namespace ActiveFlux::internal
{
/// The parts that a physics module adds to a stage, in the order in which `take_stage` calls them.
/// These are the ones of a plain system, and most of them do nothing. The hooks of a module derive
/// from this class, and hide what they change.
///
/// An object holds only views of arrays, so an operator makes one where it needs it, and a loop
/// copies it. What must last is in `Workspace::module_arrays`.
///
/// A module may *own* cells, where it has a scheme of its own. It then sets the fluxes through
/// their faces and the values at their points, and the general limiters leave those alone.
template <class Law, class Grid>
class PlainHooks
{
protected:
  static constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  using State = typename Grid::State;

public:
  static constexpr bool owns_cells = false;

  /// Whether the limiters give back what the scheme has proposed at a gentle prescribed side.
  static constexpr bool spares_gentle_sides = true;

  PlainHooks(const Law &law, const Grid &grid, Workspace<dim> &work, const Stage &stage)
      : law(law), grid(grid), work(work), stage(stage), u(work, stage), given(work.given)
  {}

  /// Once for each grid.
  static void allocate(Workspace<dim> & /*work*/, const Scheme & /*scheme*/) {}

  /// Whenever the given fields have changed, after their ghosts and centres are complete. If they
  /// compress or spread the solution, it returns the range of the rates at which they do so.
  static Range prepare_fields(const Law & /*law*/, const Grid & /*grid*/, Workspace<dim> & /*work*/)
  {
    return {};
  }

  // Part 1.

  /// The part of the grid that the stage must visit. The old values have their ghosts, but
  /// not yet their images beyond the boundary.
  static Grid part_to_visit(const Grid &grid, Workspace<dim> & /*work*/, const Stage & /*stage*/)
  {
    return grid;
  }

  /// The old values are complete, and those of earlier stages are not yet overwritten.
  void begin_stage() const {}

  template <class Place>
  Mask<Number> owns(const Place & /*cell*/) const
  {
    return Mask<Number>(false);
  }

  /// Whether the module is sure to replace all that part 3 would give at a pack of points.
  template <class Place>
  bool owns_all(const Place & /*point*/) const
  {
    return false;
  }

  /// An array that is positive at the points of those cells after part 4, or an empty one.
  Array own_points() const { return {}; }

  // Part 3.

  /// Adjusts the Damping at a pack of points, or at the one point with a slot.
  template <class Damping, class Place>
  void adjust_damping(Damping & /*damping*/, const Place & /*point*/) const
  {}

  /// Flux splitting has proposed the new point values and the fluxes.
  void adjust_proposal() const {}

  /// Takes the place of flux splitting, with the evolution operator that `resolve` has accepted.
  template <class Sense>
  void evolve(const Scheme &scheme, const Sense &sense) const
  {
    evolve_on_line(law, scheme, grid, work, stage, sense);
  }

  // Part 4. All but `advance_averages` and `finish_transport` are called only by the limiters.

  void before_flux_limiter() const {}

  /// Changes the Riemann problem at a prescribed face, before it is solved.
  void adjust_problem(PrescribedProblem<Law> & /*problem*/) const {}

  /// The fields that the first-order flux through a face sees.
  template <class Face>
  auto fields_at_face(const Face &face) const
  {
    return given[face.place];
  }

  /// Draws a limited flux towards the first-order one, as far as admissibility needs that in the
  /// lanes that are `wanted`.
  template <class Place, class Set>
  State guard_flux(const Place & /*face*/, const Set &set, const LaxFriedrichs<State> &first_order,
                   const State &flux, const Mask<Number> &wanted) const
  {
    return any(wanted) ? blend(first_order.flux(), flux,
                               admissible_fraction(set, first_order, flux, wanted))
                       : flux;
  }

  /// Sets the fluxes through the faces of the cells that the module owns.
  void set_own_fluxes() const {}

  /// Sets the flux through a prescribed face of a troubled cell.
  void close_face(const PrescribedFace<dim> &face) const
  {
    GentleSides(law, work, stage).close_face(face);
  }

  void after_flux_limiter() const {}

  /// Whether a cell at a curved wall must keep its limited flux, however gentle its flow is.
  bool keeps_limited_flux(int /*cell*/) const { return false; }

  /// The finite volume update. `limits` tells whether the limiter has acted.
  void advance_averages(bool /*limits*/) const
  {
    grid.for_each_cell([grid = grid, u = u](const auto &cell) {
      u.advance(cell, u.old_values[cell], -grid.divergence(u.fluxes, cell));
    });
  }

  /// In radial geometry, the part of the isotropic stress where the fields are `there` that
  /// `advance_averages` has already counted for a cell.
  template <class Place, class Fields>
  Number counted_stress(const Place & /*cell*/, const Fields & /*there*/) const
  {
    return Number(0.);
  }

  /// The same for the flux through a side of the cell, after the limiters.
  template <class Place, class Side>
  Number counted_thrust(const Place & /*cell*/, const Side & /*side*/) const
  {
    return Number(0.);
  }

  /// Sets the new value of a point if the module owns it, and returns whether it does.
  /// `for_each_cell(f)` calls `f(cell, weight)` for the cells that touch the point.
  template <class Place, class Cells>
  Mask<Number> set_own_point(const Place & /*point*/, const Cells & /*for_each_cell*/) const
  {
    return Mask<Number>(false);
  }

  /// All new values are known, but for the sources.
  void finish_transport() const {}

  // Part 5.

  /// Follows the sources of the equation and of the parameter file.
  void add_own_source(bool /*was_limited*/) const {}

  // Part 6.

  /// How far the module has closed the outflow faces of a cell by itself, from zero to one.
  double closes_outflow(int /*cell*/) const { return 0.; }

protected:
  const Law &law;
  Grid grid;
  Workspace<dim> &work;
  const Stage &stage;
  Fields<Grid> u;
  Given<Law, Grid> given;
};

template <class Law, class Grid>
using HooksOf = typename ModuleOf<Law>::template Hooks<Law, Grid>;
} // namespace ActiveFlux::internal
