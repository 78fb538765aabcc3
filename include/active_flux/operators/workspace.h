#pragma once

#include <active_flux/numerics/sensor.h>
#include <active_flux/numerics/source_step.h>
#include <active_flux/operators/boundary_conditions.h>
#include <active_flux/operators/scheme.h>

#include <atomic>

namespace ActiveFlux::internal
{
/// A stage computes `new_values = base_weight * base + (1 - base_weight) * advanced(old_values)`,
/// where `advanced` is a forward Euler step, or a whole step of an evolution operator.
struct Stage
{
  Array old_values, base, new_values;
  double base_weight;

  double dt;
  Limits limits;
  Components lowest, highest; ///< The range of each component at the start of the step.
  SourceStage source;

  /// The states on the prescribed boundaries that the fluxes see, and those of the new values.
  Array prescribed_during, prescribed_after;
};

constexpr double untroubled = -Trouble::all_waves;

/// A grid with its boundary conditions, and the arrays that a stage needs besides the states. Those
/// that a scheme has no use for are empty.
template <int dim>
struct Workspace
{
  /// `scheme` is resolved. Throws an InputError if the conditions do not suit the mesh or the law.
  Workspace(const Layout<dim> &layout, const ConservationLaw<dim> &law,
            const Boundaries<dim> &boundaries, const Scheme &scheme);

  /// Fills in the numbers of the cells of other ranks, and of those beyond the boundary.
  void share_cell_numbers(const Array &numbers) const
  {
    grid->share_cells(numbers);
    boundary->copy_cells(numbers);
  }

  std::unique_ptr<GridStorage<dim>> grid;
  std::optional<BoundaryConditions<dim>> boundary;

  Array fluxes;      ///< Through each face, per area and time.
  Array half_values; ///< The point values that an evolution operator gives half-way.
  Array sources;     ///< The changes that a source makes at the points.

  Array trouble; ///< What the sensor has found at each face.

  /// The strongest compression at the faces of a cell, if all waves need limiting there. Else it is
  /// negative: `untroubled`, plus the trouble of those faces.
  Array compression;

  Array curvature; ///< The sum of the second differences of the old averages around a cell.

  Array safe_fluxes, gains, losses; ///< For the bounds of a scalar.

  std::vector<char> limited; ///< One at the slots of the points that the safeguard has changed.
  std::atomic<bool> has_troubled_faces = false, has_limited_points = false;
  std::atomic<double> source_error = 0.; ///< The largest on this rank, over what is tolerated.
};

/// The arrays of a stage, as the loops over one kind of grid read and write them.
template <class Grid>
struct Fields
{
  using States = typename Grid::States;
  using Numbers = typename Grid::Numbers;

  Fields(const Workspace<Grid::dimension> &work, const Stage &stage)
      : old_values(stage.old_values), centres(work.grid->centres_of(stage.old_values)),
        base(stage.base), new_values(stage.new_values), half_values(work.half_values),
        fluxes(work.fluxes), safe_fluxes(work.safe_fluxes), sources(work.sources),
        curvature(work.curvature), trouble(work.trouble), compression(work.compression),
        gains(work.gains), losses(work.losses), base_weight(stage.base_weight), dt(stage.dt)
  {}

  /// Sets a new value, given the rate at which the old one changes.
  template <class Place, class State>
  void advance(const Place &place, const State &old_value, const State &rate) const
  {
    using Number = typename Grid::Number;
    const State advanced = old_value + Number(dt) * rate;
    new_values.set(place, base_weight > 0.
                              ? advanced + Number(base_weight) * (base[place] - advanced)
                              : advanced);
  }

  States old_values, centres, base, new_values, half_values, fluxes, safe_fluxes, sources,
      curvature;
  Numbers trouble, compression, gains, losses;
  double base_weight, dt;
};

/// Sets a flag that several threads share, without fighting over its cache line.
inline void set_flag(std::atomic<bool> &flag)
{
  if (!flag.load(std::memory_order_relaxed))
    flag = true;
}

/// The same for a maximum.
inline void raise_to(std::atomic<double> &maximum, const double x)
{
  double known = maximum.load(std::memory_order_relaxed);
  while (known < x && !maximum.compare_exchange_weak(known, x)) {
  }
}
} // namespace ActiveFlux::internal
