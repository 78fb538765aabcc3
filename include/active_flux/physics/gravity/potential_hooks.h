#pragma once

#include <active_flux/operators/hooks.h>
#include <active_flux/physics/gravity/potential.h>
#include <active_flux/physics/gravity/tuning.h>

namespace ActiveFlux::internal
{
struct PotentialArrays : ModuleArrays
{
  Array gradients;     ///< Of the potential, at the points.
  Array moments;       ///< The mean over each face of the normal times the potential's excess.
  Array least_damping; ///< For each direction; see Damping::scale_least.

  /// How far the potential in a cell differs from its mean, and at a point the most of the cells
  /// around it.
  Array relief;

  /// For each of the two cells of a face, the pressure with which the potential pushes it towards
  /// the face, less its own. They are stored only at a shore, and on a box with levels.
  std::array<Array, 2> thrusts;

  bool has_levels;

  template <int dim>
  explicit PotentialArrays(const Workspace<dim> &work)
      : gradients(work.grid->allocate(GridStorage<dim>::Places::all, dim)),
        moments(work.grid->allocate(GridStorage<dim>::Places::faces, dim)),
        least_damping(work.grid->allocate(GridStorage<dim>::Places::all, dim)),
        relief(work.grid->allocate(GridStorage<dim>::Places::all, 1)),
        thrusts(for_both_cells(work)),
        has_levels(dim > 1 && work.grid->layout.topology->levels != nullptr)
  {}

  template <int dim>
  static std::array<Array, 2> for_both_cells(const Workspace<dim> &work)
  {
    return {work.grid->allocate(GridStorage<dim>::Places::faces, 1),
            work.grid->allocate(GridStorage<dim>::Places::faces, 1)};
  }
};

/// The parts of a stage that gases under gravity and water on terrain share; see operators/hooks.h
/// and doc/balance.md.
template <class Law, class Grid>
class PotentialHooks : public PlainHooks<Law, Grid>
{
protected:
  using Base = PlainHooks<Law, Grid>;
  using Base::law, Base::grid, Base::work, Base::stage, Base::u, Base::given;
  using typename Base::Number, typename Base::State;
  using Vector = typename Grid::Vector;
  static constexpr int dim = Grid::dimension;
  using Numbers = typename Grid::Numbers;
  using Vectors = typename Grid::template StatesOf<dim>;

  /// A number for each of the two cells of a face.
  struct BothCells
  {
    explicit BothCells(const std::array<Array, 2> &arrays)
        : of{Numbers(arrays[0]), Numbers(arrays[1])}
    {}

    /// The axis has no area, and its cell comes first.
    template <class Side>
    Number operator[](const Side &side) const
    {
      return select(side.weight >= Number(0.), of[0][side.face], of[1][side.face]);
    }

    std::array<Numbers, 2> of;
  };

public:
  PotentialHooks(const Law &law, const Grid &grid, Workspace<dim> &work, const Stage &stage)
      : Base(law, grid, work, stage), relief(arrays(work).relief), thrusts(arrays(work).thrusts),
        has_levels(arrays(work).has_levels), gradients(arrays(work).gradients),
        moments(arrays(work).moments), least_damping(arrays(work).least_damping)
  {}

  /// The potential is differentiated with its slope continued beyond the boundary.
  static Range prepare_fields(const Law &law, const Grid &grid, Workspace<dim> &work)
  {
    const auto &boundary = *work.boundary;
    boundary.continue_slopes(work.given.values, work.given.centres);
    differentiate_potential(law, grid, work);
    boundary.continue_scalars(work.given.values);
    boundary.continue_scalar_centres(work.given.centres, work.given.values);
    boundary.clear_where_sloping(arrays(work).least_damping);
    measure_relief(law, grid, work);
    return {};
  }

  /// Slow currents are not damped at all in a uniform fluid at rest. Over a slope, the truncation
  /// error would let the shortest of them grow.
  template <class Damping, class Place>
  void adjust_damping(Damping &damping, const Place &point) const
  {
    damping.scale_least(least_damping[point]);
    damping.raise_least(tuning::slope_damping * relief[point]);
  }

  template <class Damping>
  void adjust_damping(Damping &damping, const int slot) const
  {
    damping.scale_least(to_values<dim>(arrays(work).least_damping.read(slot)));
    damping.raise_least(tuning::slope_damping * arrays(work).relief(slot, 0));
  }

  template <class Place, class Fields>
  Number counted_stress(const Place &cell, const Fields &there) const
  {
    return law.rest_pressure(u.old_values[cell], given[cell], there);
  }

  template <class Place, class Side>
  Number counted_thrust(const Place &cell, const Side &side) const
  {
    return counted_stress(cell, given[side.face]);
  }

protected:
  static PotentialArrays &arrays(const Workspace<dim> &work)
  {
    return static_cast<PotentialArrays &>(*work.module_arrays);
  }

  /// On a box with levels, a cell has one face towards several finer ones. This sets the `numbers`
  /// of each face to `value(face, s)` for its cells s, and gives such a face the mean of its parts.
  template <class Function>
  void join_at_faces(const std::array<Array, 2> &numbers, const Function &value) const
  {
    if constexpr (Grid::is_block && dim > 1) {
      grid.for_each_face([value, both = BothCells(numbers)](const auto &face) {
        unroll<2>([&](const int s) { both.of[s].set(face.place, value(face, s)); });
      });
      for (const Array &array : numbers)
        work.grid->join_faces(array);
    }
  }

  /// The thrust on the cell `s` of a face, if the fluid were at rest.
  template <class Face>
  Number rest_thrust(const Face &face, const int s) const
  {
    return counted_stress(face.cells[s], given[face.place]);
  }

  /// The force on a cell, per volume. The fluxes are those of `flux_around` the midpoints of the
  /// faces, and this turns them into those around the average. `thrust(side, usual)` gives the
  /// pressure with which the potential pushes the cell towards a side.
  template <class Place, class Thrust>
  Vector force_on(const Place &cell, const bool limits, const Thrust &thrust) const
  {
    const State q = u.old_values[cell];
    const auto fields = given[cell];
    const auto excess_density = [&](const auto &point) {
      return (u.old_values[point][0] - q[0]) - law.background(given[point] - fields)[0];
    };
    Vector force = Vector::zero();
    grid.for_each_side(cell, [&](const auto &side) {
      force += (abs(side.weight) * thrust(side, law.rest_pressure(q, fields, given[side.face]))) *
               side.normal;
    });
    const auto is_troubled = limits ? limits_all_waves(u.compression[cell]) : Mask<Number>(false);
    if (all(is_troubled))
      return force;

    Vector weight = Vector::zero(); // Of the excess density.
    if constexpr (dim > 1)
      grid.for_each_side(cell, [&](const auto &side) {
        weight -= (side.weight * excess_density(side.face)) * moments[side.face];
      });

    // The excess has no mean, so only the variation of the gradient over the cell counts.
    Vector gradient = Vector::zero();
    Number excess(0.);
    Number weight_of_points(0.);
    grid.for_each_point_of(cell, [&](const auto &point, const Number &w) {
      weight += (w * excess_density(point)) * gradients[point];
      gradient += w * gradients[point];
      excess += w * excess_density(point);
      weight_of_points += w;
    });
    weight -= (excess / weight_of_points) * gradient;
    return force - select(is_troubled, Vector::zero(), weight);
  }

  Numbers relief;
  BothCells thrusts;
  bool has_levels;

private:
  static void differentiate_potential(const Law &law, const Grid &grid, const Workspace<dim> &work)
  {
    const Given<Law, Grid> given(work.given);
    const PotentialArrays &own = arrays(work);
    const Vectors gradients(own.gradients), moments(own.moments), least_damping(own.least_damping);
    grid.for_each_stencil(given.values, given.centres, [=, &law](const auto &point) {
      // The divergence of a number times the identity is its gradient.
      const auto excess = [&](const auto &fields) {
        const Number rise = law.potential(fields) - law.potential(point.value);
        std::array<Vector, dim> rows;
        unroll<dim>([&](const int d) {
          rows[d] = Vector::from([&](const int e) { return e == d ? rise : Number(0.); });
        });
        return rows;
      };
      gradients.set(point.place, point.divergence(excess));
      least_damping.set(point.place, Vector::all_equal(Number(1.)));
      if constexpr (std::decay_t<decltype(point)>::is_face)
        moments.set(point.place,
                    point.face_mean([&](const auto &node) { return excess(given[node]); }));
    });
    work.grid->constrain(own.gradients, {});
    work.grid->join_faces(own.moments);
  }

  static void measure_relief(const Law &law, const Grid &grid, const Workspace<dim> &work)
  {
    const Given<Law, Grid> given(work.given);
    const Numbers relief(arrays(work).relief);
    grid.for_each_cell([=, &law](const auto &cell) {
      const auto rise_to = [&](const auto &point) {
        return abs(law.potential(given[point] - given[cell]));
      };
      Number largest(0.);
      grid.for_each_point_of(
          cell, [&](const auto &point, const Number &) { largest = max(largest, rise_to(point)); });
      // Beside finer cells, a cell has more faces than its own points show.
      grid.for_each_side(cell, [&](const auto &side) {
        largest =
            max(largest, select(abs(side.weight) > Number(0.), rise_to(side.face), Number(0.)));
      });
      relief.set(cell, largest);
    });
    work.share_cell_numbers(arrays(work).relief);
    for_each_point_with_cells(grid, [=](const auto &point, const auto &for_each_cell) {
      Number largest(0.);
      for_each_cell([&](const auto &cell) { largest = max(largest, relief[cell]); });
      relief.set(point, largest);
    });
  }

  Vectors gradients, moments, least_damping;
};
} // namespace ActiveFlux::internal
