#pragma once

#include <active_flux/operators/sources.h>
#include <active_flux/physics/gravity/potential_hooks.h>
#include <active_flux/physics/water/friction.h>
#include <active_flux/physics/water/module.h>
#include <active_flux/physics/water/shore.h>

namespace ActiveFlux::internal
{
struct ShoreArrays : PotentialArrays
{
  Array shore;                  ///< One in the shallow cells, and at their points; else zero.
  std::array<Array, 2> thrusts; ///< At their faces; see ShoreFlux.

  /// One in the shallow cells and beside them. The fluxes for smooth flow would make a lake
  /// unstable at the boundary there.
  Array near_shore;

  /// The thrust at the prescribed faces of shallow cells, by the numbers of those faces.
  std::vector<double> outer_thrusts;

  template <int dim>
  explicit ShoreArrays(const Workspace<dim> &work)
      : PotentialArrays(work), outer_thrusts(work.proposed.size())
  {
    using Places = typename GridStorage<dim>::Places;
    GridStorage<dim> &grid = *work.grid;
    shore = grid.allocate(Places::all, 1);
    thrusts = {grid.allocate(Places::faces, 1), grid.allocate(Places::faces, 1)};
    near_shore = grid.allocate(Places::cells, 1);
  }
};

/// The parts of a stage for water on terrain; see operators/hooks.h and doc/balance.md. The module
/// owns the *shallow* cells, whose bed is too rough for a parabola to describe the depth. There the
/// averages alone are advanced, and the points follow them.
template <class Law, class Grid>
class ShoreHooks : public PotentialHooks<Law, Grid>
{
  using Base = PotentialHooks<Law, Grid>;
  using Base::law, Base::grid, Base::work, Base::stage, Base::u, Base::given;
  using typename Base::Number, typename Base::State, typename Base::Vector;
  using Numbers = typename Grid::Numbers;
  static constexpr int dim = Grid::dimension;

public:
  static constexpr bool owns_cells = true;

  ShoreHooks(const Law &law, const Grid &grid, Workspace<dim> &work, const Stage &stage)
      : Base(law, grid, work, stage),
        shore(arrays(work).shore), thrusts{Numbers(arrays(work).thrusts[0]),
                                           Numbers(arrays(work).thrusts[1])}
  {}

  static void allocate(Workspace<dim> &work, const Scheme & /*scheme*/)
  {
    work.module_arrays = std::make_unique<ShoreArrays>(work);
  }

  /// Marks the shallow cells. They count as trouble.
  void begin_stage() const
  {
    if (!stage.is_sensed)
      return;
    grid.for_each_cell([*this](const auto &cell, const Mask<Number> &in_use) {
      const auto is_shallow =
          (tuning::shallow_relief * this->law.gravity) * this->u.old_values[cell][0] <=
          this->relief[cell];
      shore.set(cell, select(is_shallow, Number(1.), Number(0.)));
      if (any(in_use && is_shallow))
        set_flag(this->work.has_troubled_faces);
    });
    work.share_cell_numbers(arrays(work).shore);
  }

  template <class Place>
  Mask<Number> owns(const Place &cell) const
  {
    return shore[cell] > Number(0.);
  }

  Array own_points() const { return arrays(work).shore; }

  /// A shallow cell solves the problem over its own bed.
  void adjust_problem(PrescribedProblem<Law> &problem) const
  {
    if (!is_marked(arrays(work).shore, problem.face.cells.inner_cell))
      return;
    auto given = problem.data;
    const double fall = problem.data_fields[0] - problem.inner_fields[0];
    // An outlet leaves the velocity free, and is stable only if it holds its level in full. Where
    // it is dry, it has none to hold.
    if (problem.kind == BoundaryKind::subsonic_outflow && !(given[0] > 0.))
      problem.kind = BoundaryKind::prescribed;
    const bool is_outlet = problem.kind == BoundaryKind::subsonic_outflow;
    const WaterBeyond beyond(given[0], problem.inner[0], fall,
                             is_outlet ? infinity : std::max(given[0], problem.inner[0]));
    const bool holds_level = problem.face.kind != BoundaryKind::subsonic_inflow;
    // Deeper water keeps the discharge, and shallower water the velocity.
    if (holds_level && beyond.depth > given[0])
      given[0] = beyond.depth;
    else if (holds_level)
      given = law.with_depth(given, beyond.depth);
    arrays(work).outer_thrusts[problem.face.number] =
        holds_level ? law.gravity * beyond.weight : 0.;
    problem.given = given;
    problem.fields = problem.inner_fields;
  }

  void set_own_fluxes() const
  {
    grid.for_each_face([*this, set = set_of(law, stage.limits), films = films()](const auto &face) {
      this->set_shore_flux(face, set, films);
    });
    find_cells_near_shore();
  }

  /// Near a shore the exact flux is always taken, and a shallow cell gets its thrust with it.
  void close_face(const PrescribedFace<dim> &face) const
  {
    const ShoreArrays &own = arrays(work);
    const int cell = face.cells.inner_cell;
    if (!is_marked(own.near_shore, cell))
      return Base::close_face(face);
    const bool is_shallow = is_marked(own.shore, cell);
    const GodunovFace problem(
        law, work, stage, face,
        work.boundary->template fields_at<Law>(is_shallow ? cell : face.slot));
    if (problem.set_flux_if_admissible() && is_shallow)
      own.thrusts[0](face.slot, 0) = own.thrusts[1](face.slot, 0) =
          films().felt(own.outer_thrusts[face.number], face.normal, problem.inner[0],
                       law.to_primitive(problem.inner).template part<dim>(1));
  }

  bool keeps_limited_flux(const int cell) const { return is_marked(arrays(work).near_shore, cell); }

  void advance_averages(const bool limits) const
  {
    grid.for_each_cell([*this, limits](const auto &cell) { this->advance(cell, limits); });
  }

  template <class Place, class Side>
  Number counted_thrust(const Place &cell, const Side &side) const
  {
    return thrust_at(cell, side, Base::counted_thrust(cell, side));
  }

  template <class Place, class Cells>
  Mask<Number> set_own_point(const Place &point, const Cells &for_each_cell) const
  {
    Mask<Number> is_at_shore(false);
    for_each_cell([&](const auto &cell, const Number &weight) {
      is_at_shore = is_at_shore || (weight > Number(0.) && this->owns(cell));
    });
    shore.set(point, select(is_at_shore, Number(1.), Number(0.)));
    if (any(is_at_shore)) {
      ShorePoint<State> around;
      for_each_cell([&](const auto &cell, const Number &weight) {
        around.add(u.new_values[cell], given[cell][0] - given[point][0], weight);
      });
      u.new_values.set(point, select(is_at_shore, around.value(law), u.new_values[point]));
    }
    return is_at_shore;
  }

  void after_point_limiter() const { GentleSides(law, work, stage).restore_points(own_points()); }

  /// Friction.
  void add_own_source(const bool was_limited) const
  {
    if (work.equation.has_module_source)
      add_friction(law, grid, work, stage, was_limited);
  }

private:
  static ShoreArrays &arrays(const Workspace<dim> &work)
  {
    return static_cast<ShoreArrays &>(*work.module_arrays);
  }

  Films films() const
  {
    const double deepest = stage.highest[0];
    double discharge = 0.;
    for (int c = 1; c < Law::n_components; ++c)
      discharge = std::max({discharge, -stage.lowest[c], stage.highest[c]});
    return {tuning::film_fraction * deepest,
            law.sound_speed(deepest) + quotient_or(discharge, deepest, 0.)};
  }

  /// Sets the flux and the thrusts at a face of a shallow cell.
  template <class Face>
  void set_shore_flux(const Face &face, const AdmissibleSet<Law> &set, const Films &films) const
  {
    const auto is_at_shore = owns(face.cells[0]) || owns(face.cells[1]);
    if (!any(face.in_use && is_at_shore))
      return;
    const auto column = [&](const int s) {
      return WaterColumnAtFace<State>{u.old_values[face.cells[s]], given[face.cells[s]][0],
                                      u.old_values[face.far_points[s]][0],
                                      given[face.far_points[s]][0], owns(face.cells[s])};
    };
    const ShoreFlux<State> found =
        shore_flux<Law, State>(set, {column(0), column(1)}, face.normal, films);
    u.fluxes.set(face.place, select(is_at_shore, found.flux, u.fluxes[face.place]));
    unroll<2>([&](const int s) { thrusts[s].set(face.place, found.thrusts[s]); });
  }

  void find_cells_near_shore() const
  {
    grid.for_each_cell([*this, near_shore = Numbers(arrays(work).near_shore)](const auto &cell) {
      auto is_near = this->owns(cell);
      this->grid.for_each_side(cell, [&](const auto &side) {
        is_near = is_near || (abs(side.weight) > Number(0.) && this->owns(side.neighbour));
      });
      near_shore.set(cell, select(is_near, Number(1.), Number(0.)));
    });
  }

  /// That of the shore's flux at a side of a shallow cell, and else the `usual` one.
  template <class Place, class Side>
  Number thrust_at(const Place &cell, const Side &side, const Number &usual) const
  {
    // The axis has no area, and its cell comes first.
    const Number of_shore =
        select(side.weight >= Number(0.), thrusts[0][side.face], thrusts[1][side.face]);
    return select(owns(cell) || owns(side.neighbour), of_shore, usual);
  }

  template <class Place>
  void advance(const Place &cell, const bool limits) const
  {
    const Vector force = this->force_on(cell, limits, [&](const auto &side, const Number &usual) {
      return limits ? this->thrust_at(cell, side, usual) : usual;
    });
    u.advance(cell, u.old_values[cell],
              concatenate(Number(0.), force) - grid.divergence(u.fluxes, cell));
  }

  Numbers shore;
  std::array<Numbers, 2> thrusts;
};
} // namespace ActiveFlux::internal
