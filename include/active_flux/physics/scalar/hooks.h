#pragma once

#include <active_flux/operators/hooks.h>
#include <active_flux/operators/safeguard/correction.h>
#include <active_flux/physics/scalar/characteristics.h>
#include <active_flux/physics/scalar/module.h>

namespace ActiveFlux::internal
{
struct ScalarArrays : ModuleArrays
{
  Array safe_fluxes;     ///< Of first order.
  Array gains, losses;   ///< The fractions of the corrections that each cell can take.
  Array crossing_speeds; ///< Of a given velocity: the mean of its normal component over each face.

  /// Where levels meet, Simpson's rule errs differently on coarse and fine faces, and would give a
  /// divergence to a velocity that has none. So a mesh with hanging nodes takes exact crossing
  /// speeds. These arrays hold what Simpson's rule misses of them, and the divergence of the cells
  /// followed by what the stencils of the points find beyond that.
  Array missed_speeds, divergences;
};

/// The parts of a stage for a scalar law; see operators/hooks.h.
template <class Law, class Grid>
class ScalarHooks : public PlainHooks<Law, Grid>
{
  using Base = PlainHooks<Law, Grid>;
  using Base::law, Base::grid, Base::work, Base::stage, Base::u, Base::given;
  using typename Base::Number, typename Base::State;
  static constexpr int dim = Grid::dimension;
  static constexpr bool has_velocity = Law::n_given_fields > 0;

public:
  ScalarHooks(const Law &law, const Grid &grid, Workspace<dim> &work, const Stage &stage)
      : Base(law, grid, work, stage), safe_fluxes(arrays(work).safe_fluxes),
        crossing_speeds(arrays(work).crossing_speeds)
  {}

  static void allocate(Workspace<dim> &work, const Scheme &scheme)
  {
    using Places = typename GridStorage<dim>::Places;
    GridStorage<dim> &storage = *work.grid;
    work.module_arrays = std::make_unique<ScalarArrays>();
    ScalarArrays &own = arrays(work);
    if (has_velocity)
      own.crossing_speeds = storage.allocate(Places::faces, 1);
    if (work.given.face_means.data != nullptr) {
      own.missed_speeds = storage.allocate(Places::faces, 1);
      own.divergences = storage.allocate(Places::all, 1);
    }
    if (!scheme.safeguard)
      return;
    own.safe_fluxes = storage.allocate(Places::faces, 1);
    own.gains = storage.allocate(Places::cells, 1);
    own.losses = storage.allocate(Places::cells, 1);
    if (scheme.order > 3 || work.equation.has_diffusion)
      work.step_fluxes = storage.allocate(Places::faces, 1);
    if (storage.layout.topology->levels)
      work.cancelled = storage.allocate(Places::faces, 1);
  }

  /// Finds the crossing speeds, and the rates at which the cells would change a constant.
  static Range prepare_fields(const Law &law, const Grid &grid, Workspace<dim> &work)
  {
    const Given<Law, Grid> given(work.given);
    const typename Grid::States speeds(arrays(work).crossing_speeds);
    grid.template for_each_stencil<true>(given.values, given.centres, [=, &law](const auto &face) {
      speeds.set(face.place, face.face_mean([&](const auto &node) {
        return law.flux(State::unit(0), given[node]);
      }));
    });
    if (has_exact_speeds(work))
      take_exact_speeds(law, grid, work);
    work.boundary->seal_walls(arrays(work).crossing_speeds);
    std::atomic<double> gain = 0., loss = 0.;
    grid.for_each_cell([=, &gain, &loss](const auto &cell, const Mask<Number> &in_use) {
      const Number rate = select(in_use, grid.divergence(speeds, cell)[0], Number(0.));
      raise_to(gain, largest_lane(-rate));
      raise_to(loss, largest_lane(rate));
    });
    return {-loss, gain};
  }

  void adjust_proposal() const
  {
    if (!has_exact_speeds(work))
      return;
    const typename Grid::Numbers missed(arrays(work).missed_speeds);
    grid.for_each_face([u = u, missed](const auto &face) {
      u.add_flux(face.place, missed[face.place] * u.old_values[face.place]);
    });
    const typename Grid::Numbers excess(arrays(work).divergences);
    grid.for_each_point([u = u, excess](const auto &point, const auto &) {
      u.new_values.set(point, u.new_values[point] +
                                  (u.stage.length * excess[point]) * u.old_values[point]);
    });
  }

  template <class Sense>
  void evolve(const Scheme &scheme, const Sense &sense) const
  {
    if constexpr (dim == 2 && is_homogeneous<Law>) {
      // The characteristics reach the images of ghosts in coarser cells, which the centres
      // complete.
      if (work.grid->layout.topology->levels)
        work.boundary->continue_solution(stage.old_values);
      follow_characteristics(law, entropy_fix_of(scheme), grid, u);
      close_evolved_points(law, work, stage);
      integrate_fluxes(law, grid, u, sense);
    } else {
      Base::evolve(scheme, sense);
    }
  }

  /// The first-order flux must carry as much of a constant as the other flux does, or it would not
  /// keep the bounds.
  template <class Face>
  auto fields_at_face(const Face &face) const
  {
    if constexpr (has_velocity)
      return crossing_speeds[face.place] * face.normal;
    else
      return Base::fields_at_face(face);
  }

  /// The bounds are kept later, when all faces of a cell are known.
  template <class Place, class Set>
  State guard_flux(const Place &face, const Set & /*set*/, const LaxFriedrichs<State> &first_order,
                   const State &flux, const Mask<Number> & /*wanted*/) const
  {
    safe_fluxes.set(face, first_order.flux());
    return flux;
  }

  /// The bounds hold at a gentle jump too, so nothing is given back at a prescribed side.
  static constexpr bool spares_gentle_sides = false;

  /// The exact flux keeps the bounds, so it is the safe one too.
  void close_face(const PrescribedFace<dim> &face) const
  {
    FieldsOf<Law> velocity = {};
    if constexpr (has_velocity)
      velocity =
          (face.cells.orientation * arrays(work).crossing_speeds(face.slot, 0)) * face.normal;
    GodunovFace(law, work, stage, face, velocity).set_flux();
    arrays(work).safe_fluxes(face.slot, 0) = work.fluxes(face.slot, 0);
  }

  /// The flux correction of Zalesak (1979) keeps the solution within its bounds.
  void after_flux_limiter() const
  {
    if (!stage.limits.enforces_bounds())
      return;
    const ScalarArrays &own = arrays(work);
    const typename Grid::Numbers gains(own.gains), losses(own.losses);
    work.grid->join_corrections(work.fluxes, own.safe_fluxes, work.cancelled);
    grid.for_each_cell([*this, gains, losses, set = set_of(law, stage.limits)](const auto &cell) {
      GainsAndLosses<Number> sums;
      this->grid.for_each_side(cell, [&](const auto &side) {
        add_correction<Grid>(sums, this->work, side, this->u.dt,
                             (this->u.fluxes[side.face] - safe_fluxes[side.face])[0]);
      });
      const auto fractions =
          sums.fractions(set, this->u.old_values[cell] -
                                  Number(this->u.dt) * this->grid.divergence(safe_fluxes, cell));
      gains.set(cell, fractions.gains);
      losses.set(cell, fractions.losses);
    });
    correct_fluxes(grid, work, u.fluxes, safe_fluxes, own.gains, own.losses);
  }

private:
  static ScalarArrays &arrays(const Workspace<dim> &work)
  {
    return static_cast<ScalarArrays &>(*work.module_arrays);
  }

  static bool has_exact_speeds(const Workspace<dim> &work)
  {
    return has_velocity && !Grid::is_block && work.given.face_means.data != nullptr;
  }

  static void take_exact_speeds(const Law &law, const Grid &grid, Workspace<dim> &work)
  {
    const ScalarArrays &own = arrays(work);
    const typename Grid::States speeds(own.crossing_speeds), exact(work.given.face_means),
        missed(own.missed_speeds);
    grid.for_each_face([=](const auto &face) {
      missed.set(face.place, exact[face.place] - speeds[face.place]);
      speeds.set(face.place, exact[face.place]);
    });

    const typename Grid::Numbers divergences(own.divergences);
    grid.for_each_cell(
        [=](const auto &cell) { divergences.set(cell, grid.divergence(speeds, cell)[0]); });
    work.share_cell_numbers(own.divergences);
    const Given<Law, Grid> given(work.given);
    grid.for_each_stencil(given.values, given.centres, [=, &law](const auto &point) {
      divergences.set(point.place, point.divergence([&](const auto &velocity) {
        return law.flux(State::unit(0), velocity);
      })[0]);
    });
    for_each_point_with_cells(grid, [=](const auto &point, const auto &for_each_cell) {
      Number most(0.);
      for_each_cell([&](const auto &cell) {
        most = max(most, tuning::point_divergence * abs(divergences[cell]));
      });
      divergences.set(point, divergences[point] - median(divergences[point], most, -most));
    });
  }

  typename Grid::States safe_fluxes;
  typename Grid::Numbers crossing_speeds;
};
} // namespace ActiveFlux::internal
