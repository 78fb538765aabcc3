#pragma once

#include <active_flux/operators/sources.h>
#include <active_flux/physics/gravity/potential_hooks.h>
#include <active_flux/physics/water/friction.h>
#include <active_flux/physics/water/module.h>
#include <active_flux/physics/water/open_shore.h>
#include <active_flux/physics/water/shallow_cells.h>
#include <active_flux/physics/water/shore.h>

namespace ActiveFlux::internal
{
template <int dim>
struct ShoreArrays : PotentialArrays
{
  Array shore;  ///< One in the shallow cells, and at their points; else zero.
  Array tilts;  ///< Of the cells; see Tilt.
  Array levels; ///< Of the cells of a box with levels; a ghost has that of the true cells there.

  /// One in the shallow cells and beside them. The fluxes for smooth flow would make a lake
  /// unstable at the boundary there.
  Array near_shore;

  /// The thrust at the prescribed faces of shallow cells, by the numbers of those faces.
  std::vector<double> outer_thrusts;

  IdlePlaces<dim> dry_land;

  explicit ShoreArrays(const Workspace<dim> &work)
      : PotentialArrays(work), outer_thrusts(work.proposed.size())
  {
    using Places = typename GridStorage<dim>::Places;
    GridStorage<dim> &grid = *work.grid;
    shore = grid.allocate(Places::all, 1);
    tilts = grid.allocate(Places::cells, 1);
    levels = grid.allocate(Places::cells, 1);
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
      : Base(law, grid, work, stage), shore(arrays(work).shore), tilts(arrays(work).tilts)
  {}

  static void allocate(Workspace<dim> &work, const Scheme & /*scheme*/)
  {
    work.module_arrays = std::make_unique<ShoreArrays<dim>>(work);
  }

  static Range prepare_fields(const Law &law, const Grid &grid, Workspace<dim> &work)
  {
    if constexpr (Grid::is_block) {
      grid.for_each_cell([levels = Numbers(arrays(work).levels)](const auto &cell) {
        levels.set(cell, Number(1. * cell.level));
      });
      work.share_cell_numbers(arrays(work).levels);
    }
    const Range rates = Base::prepare_fields(law, grid, work);
    roughen_outlets(law.gravity, work, arrays(work).relief);
    return rates;
  }

  /// Dry land is skipped, unless a source may wet it. Where water waits beyond a prescribed side,
  /// the cell beyond shows that.
  static Grid part_to_visit(const Grid &grid, Workspace<dim> &work, const Stage &stage)
  {
    IdlePlaces<dim> &dry_land = arrays(work).dry_land;
    if (work.equation.has_source || !stage.is_limited) {
      dry_land.wake_all();
      return grid;
    }
    for (const PrescribedFace<dim> &face : work.boundary->prescribed_faces)
      stage.old_values(face.cells.exterior_cell, 0) = stage.prescribed_during(face.number, 0);
    const typename Grid::Component depth(stage.old_values.component(0));
    return grid.without_idle(dry_land,
                             [depth](const auto &place) { return depth[place] == Number(0.); });
  }

  /// Marks the shallow cells. They count as trouble.
  void begin_stage() const
  {
    if (!stage.is_sensed)
      return;
    if (arrays(work).dry_land.skips_any())
      set_flag(work.has_troubled_faces);
    grid.for_each_cell([*this](const auto &cell, const Mask<Number> &in_use) {
      auto is_owned =
          is_shallow(this->law.gravity * this->u.old_values[cell][0], this->relief[cell]);
      // On a flat bed, a cell that has just got wet would count as deep while its points are dry.
      this->grid.for_each_side(cell, [&](const auto &side) {
        is_owned = is_owned || (abs(side.weight) > Number(0.) &&
                                this->u.old_values[side.face][0] == Number(0.));
      });
      shore.set(cell, select(is_owned, Number(1.), Number(0.)));
      if (any(in_use && is_owned))
        set_flag(this->work.has_troubled_faces);
    });
    work.share_cell_numbers(arrays(work).shore);
  }

  template <class Place>
  Mask<Number> owns(const Place &cell) const
  {
    return shore[cell] > Number(0.);
  }

  /// On other grids, a hanging node takes what is proposed for its neighbours.
  template <class Place>
  bool owns_all([[maybe_unused]] const Place &point) const
  {
    Mask<Number> is_owned(false);
    if constexpr (Grid::is_block)
      point.for_each_cell([&](const Place &cell) { is_owned = is_owned || this->owns(cell); });
    return stage.is_limited && all(is_owned);
  }

  Array own_points() const { return arrays(work).shore; }

  void before_flux_limiter() const
  {
    work.boundary->copy_cells(stage.old_values.component(0));
    grid.for_each_cell([*this](const auto &cell) { this->look_around(cell); });
    work.share_cell_numbers(arrays(work).tilts);
  }

  void adjust_problem(PrescribedProblem<Law> &problem) const
  {
    auto &own = arrays(work);
    if (const int cell = problem.face.cells.inner_cell; is_marked(own.shore, cell))
      own.outer_thrusts[problem.face.number] =
          pose_over_cell(set_of(law, stage.limits), own.tilts(cell, 0), problem);
  }

  void set_own_fluxes() const
  {
    grid.for_each_face([*this, set = set_of(law, stage.limits), films = films()](const auto &face) {
      this->set_shore_flux(face, set, films);
    });
    for (const OpenFace<dim> &face : work.boundary->outflow_faces)
      if (const double sheet = closes_outflow(face.cells.inner_cell); sheet > 0.)
        keep_sheet_out(face, sheet, stage.old_values, work.fluxes);
  }

  /// Near a shore the exact flux is always taken, and a shallow cell gets its thrust with it.
  void close_face(const PrescribedFace<dim> &face) const
  {
    const auto &own = arrays(work);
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
    if (this->has_levels)
      this->join_at_faces(arrays(work).thrusts, [*this, limits](const auto &face, const int s) {
        const Number usual = this->rest_thrust(face, s);
        return limits ? select(this->is_at_shore(face), this->thrusts.of[s][face.place], usual)
                      : usual;
      });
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
    Mask<Number> is_owned(false), was_wet(false);
    for_each_cell([&](const auto &cell, const Number &weight) {
      is_owned = is_owned || (weight > Number(0.) && this->owns(cell));
      was_wet = was_wet || (weight > Number(0.) && u.old_values[cell][0] > Number(0.));
    });
    shore.set(point, select(is_owned, Number(1.), Number(0.)));
    if (!any(is_owned))
      return is_owned;
    const auto for_each_column = [&](const auto &f) {
      for_each_cell([&](const auto &cell, const Number &weight) {
        f(WaterColumnAtPoint<State>{u.new_values[cell], given[cell][0] - given[point][0],
                                    tilts[cell], weight});
      });
    };
    // A point gets wet one stage after its cells, as it must where dry land is skipped.
    const State value =
        any(was_wet)
            ? select(was_wet, shore_point<State>(law, for_each_column, u.old_values[point][0]),
                     State::zero())
            : State::zero();
    u.new_values.set(point, select(is_owned, value, u.new_values[point]));
    return is_owned;
  }

  /// Curved walls and hanging nodes have given values to points that the limiter has then skipped.
  void finish_transport() const
  {
    if constexpr (!Grid::is_block)
      grid.for_each_skipped_point(
          [values = u.new_values](const auto &point) { values.set(point, State::zero()); });
  }

  /// Friction.
  void add_own_source(const bool was_limited) const
  {
    if (work.equation.has_module_source)
      add_friction(law, grid, work, stage, was_limited);
  }

  /// A sheet of water leaves as it comes; see `keep_sheet_out`.
  double closes_outflow(const int cell) const
  {
    return is_marked(arrays(work).shore, cell) ? arrays(work).tilts(cell, 0) : 0.;
  }

private:
  static ShoreArrays<dim> &arrays(const Workspace<dim> &work)
  {
    return static_cast<ShoreArrays<dim> &>(*work.module_arrays);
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
    const auto is_owned = is_at_shore(face);
    if (!any(face.in_use && is_owned))
      return;
    const auto is_wet = [&](const int s) { return u.old_values[face.cells[s]][0] > Number(0.); };
    if (!any(is_owned && (is_wet(0) || is_wet(1))))
      return set_at_shore(face, is_owned, {State::zero(), {Number(0.), Number(0.)}});

    const auto column = [&](const int s) {
      const auto &cell = face.cells[s], &far = face.far_points[s];
      WaterColumnAtFace<State> result = {u.old_values[cell], u.old_values[far], given[cell][0],
                                         given[far][0],      tilts[cell],       owns(cell)};
      // The points of a ghost in a coarser cell come from parabolas, which do not follow a shore.
      if constexpr (Grid::is_block)
        if (this->has_levels) {
          const auto is_coarser = Numbers(arrays(work).levels)[cell] < Number(1. * cell.level);
          result.far_q = select(is_coarser, result.q, result.far_q);
          result.far_bed = select(is_coarser, result.bed, result.far_bed);
        }
      return result;
    };
    set_at_shore(face, is_owned,
                 shore_flux<Law, State>(set, {column(0), column(1)}, given[face.place][0],
                                        face.normal, films));
  }

  template <class Face>
  void set_at_shore(const Face &face, const Mask<Number> &is_owned,
                    const ShoreFlux<State> &found) const
  {
    u.fluxes.set(face.place, select(is_owned, found.flux, u.fluxes[face.place]));
    unroll<2>([&](const int s) { this->thrusts.of[s].set(face.place, found.thrusts[s]); });
  }

  template <class Face>
  Mask<Number> is_at_shore(const Face &face) const
  {
    return owns(face.cells[0]) || owns(face.cells[1]);
  }

  /// Finds the tilt of a cell, and whether it is near a shore.
  template <class Place>
  void look_around(const Place &cell) const
  {
    auto is_near = owns(cell);
    Tilt<Number> tilt(u.old_values[cell][0]);
    const Number bed = given[cell][0];
    grid.for_each_side(cell, [&](const auto &side) {
      auto counts = abs(side.weight) > Number(0.);
      is_near = is_near || (counts && this->owns(side.neighbour));
      // The mean surface of finer cells is that of no lake if some of them are dry.
      if (const Numbers levels(arrays(work).levels); this->has_levels)
        counts = counts && levels[side.neighbour] <= levels[cell];
      tilt.add(counts, u.old_values[side.neighbour][0], given[side.neighbour][0] - bed,
               given[side.face][0] - bed);
    });
    tilts.set(cell, tilt.value());
    Numbers(arrays(work).near_shore).set(cell, select(is_near, Number(1.), Number(0.)));
  }

  /// That of the shore's flux at a side of a shallow cell, and else the `usual` one.
  template <class Place, class Side>
  Number thrust_at(const Place &cell, const Side &side, const Number &usual) const
  {
    return select(owns(cell) || owns(side.neighbour), this->thrusts[side], usual);
  }

  template <class Place>
  void advance(const Place &cell, const bool limits) const
  {
    const Vector force = this->force_on(cell, limits, [&](const auto &side, const Number &usual) {
      return this->has_levels ? this->thrusts[side]
             : limits         ? this->thrust_at(cell, side, usual)
                              : usual;
    });
    u.advance(cell, u.old_values[cell],
              concatenate(Number(0.), force) - grid.divergence(u.fluxes, cell));
  }

  Numbers shore, tilts;
};
} // namespace ActiveFlux::internal
