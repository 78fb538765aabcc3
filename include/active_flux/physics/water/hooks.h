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
  Array relief;                 ///< How far the bed of a cell differs from its mean.
  Array shore;                  ///< One in the shallow cells, and at their points; else zero.
  std::array<Array, 2> thrusts; ///< At their faces; see ShoreFlux.

  // These are kept only for the cells that `is_at_boundary` marks with a one.
  Array is_at_boundary;
  Array sills; ///< See `narrow_outflows`.

  /// One in the shallow cells and beside them. The fluxes for smooth flow would make a lake
  /// unstable at the boundary there.
  Array near_shore;

  /// The thrust at the prescribed faces of shallow cells, by the numbers of those faces.
  std::vector<double> outer_thrusts;

  template <int dim>
  explicit ShoreArrays(const Workspace<dim> &work)
      : PotentialArrays(work), outer_thrusts(proposed.size())
  {
    using Places = typename GridStorage<dim>::Places;
    GridStorage<dim> &grid = *work.grid;
    relief = grid.allocate(Places::cells, 1);
    shore = grid.allocate(Places::all, 1);
    thrusts = {grid.allocate(Places::faces, 1), grid.allocate(Places::faces, 1)};
    is_at_boundary = grid.allocate(Places::cells, 1);
    sills = grid.allocate(Places::cells, dim);
    near_shore = grid.allocate(Places::cells, 1);
    for (const auto &face : grid.boundary.faces)
      is_at_boundary(face.inner_cell, 0) = 1.;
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

  /// Also measures the relief.
  static Range prepare_fields(const Law &law, const Grid &grid, Workspace<dim> &work)
  {
    Base::prepare_fields(law, grid, work);
    const Given<Law, Grid> given(work.given);
    grid.for_each_cell([=, relief = Numbers(arrays(work).relief)](const auto &cell) {
      Number largest(0.);
      grid.for_each_point_of(cell, [&](const auto &point, const Number &) {
        largest = max(largest, abs(given[point][0] - given[cell][0]));
      });
      // Beside finer cells, a cell has more faces than its own points show.
      grid.for_each_side(cell, [&](const auto &side) {
        largest = max(largest, select(abs(side.weight) > Number(0.),
                                      abs(given[side.face][0] - given[cell][0]), Number(0.)));
      });
      relief.set(cell, largest);
    });
    return {};
  }

  /// Marks the shallow cells. They count as trouble.
  void begin_stage() const
  {
    if (!stage.is_sensed)
      return;
    const Numbers relief(arrays(work).relief);
    grid.for_each_cell([*this, relief](const auto &cell, const Mask<Number> &in_use) {
      const auto is_shallow = tuning::shallow_relief * this->u.old_values[cell][0] <= relief[cell];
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
    const WaterBeyond beyond(given[0], problem.inner[0],
                             problem.data_fields[0] - problem.inner_fields[0]);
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
    inspect_boundary_cells();
    narrow_outflows();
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

  void after_point_limiter() const { this->restore_gentle_points(own_points()); }

  /// Friction.
  void add_own_source(const bool was_limited) const
  {
    const auto friction_step = [&law = law, source = stage.source](
                                   const auto &, const auto &fields, const State &old,
                                   const State &transported, const Mask<Number> &in_use, bool) {
      return take_friction_step(law, fields, *source, old, transported, in_use);
    };
    if (work.equation.has_module_source)
      add_source(law, friction_step, grid, work, stage, was_limited, false);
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

  /// Finds `near_shore` and the `sills`.
  void inspect_boundary_cells() const
  {
    const ShoreArrays &own = arrays(work);
    const Numbers is_at_boundary(own.is_at_boundary), near_shore(own.near_shore);
    const typename Base::Vectors sills(own.sills);
    grid.for_each_cell([*this, is_at_boundary, near_shore, sills](const auto &cell) {
      if (!any(is_at_boundary[cell] > Number(0.)))
        return;
      auto is_near = this->owns(cell);
      Vector sum = Vector::zero();
      this->grid.for_each_side(cell, [&](const auto &side) {
        const auto counts =
            abs(side.weight) > Number(0.) && (this->owns(cell) || this->owns(side.neighbour));
        const Number sill = max(this->given[side.neighbour][0] - this->given[cell][0], Number(0.));
        sum -= select(counts, sill, Number(0.)) * side.normal;
        is_near = is_near || counts;
      });
      near_shore.set(cell, select(is_near, Number(1.), Number(0.)));
      sills.set(cell, sum);
    });
  }

  /// Where the scheme of the shores leads water into a cell over a sill, it may leave through an
  /// outflow side only as deep as it came. A deeper section would drain or fill the cell, and the
  /// new slope would feed the flow. Supercritical water leaves freely.
  void narrow_outflows() const
  {
    work.boundary->for_each_outflow_face([&](const int slot, const auto &face,
                                             const auto &outward) {
      const double sill = dot(to_values<dim>(arrays(work).sills.read(face.inner_cell)), outward);
      const auto q = to_values<dim + 1>(stage.old_values.read(face.inner_cell));
      if (!(sill > 0. && q[0] > tuning::least_carrier))
        return;
      const auto v = law.to_primitive(q).template part<dim>(1);
      const double froude = std::clamp(dot(v, outward) / law.sound_speed(q[0]), 0., 1.);
      const double held = std::min(sill / q[0], 1.) * (1. - froude) * work.fluxes(slot, 0);
      work.fluxes.write(slot, to_components(to_values<dim + 1>(work.fluxes.read(slot)) -
                                            held * concatenate(1., v)));
    });
  }

  template <class Place>
  void advance(const Place &cell, const bool limits) const
  {
    const Vector force = this->force_on(cell, limits, [&](const auto &side, const Number &usual) {
      if (!limits)
        return usual;
      const Number of_shore =
          select(side.weight > Number(0.), thrusts[0][side.face], thrusts[1][side.face]);
      return select(this->owns(cell) || this->owns(side.neighbour), of_shore, usual);
    });
    u.advance(cell, u.old_values[cell],
              concatenate(Number(0.), force) - grid.divergence(u.fluxes, cell));
  }

  Numbers shore;
  std::array<Numbers, 2> thrusts;
};
} // namespace ActiveFlux::internal
