#pragma once

#include <active_flux/equations/exchange.h>
#include <active_flux/numerics/module.h>
#include <active_flux/numerics/source_step.h>
#include <active_flux/operators/boundary_conditions.h>
#include <active_flux/operators/scheme.h>

#include <boost/container/static_vector.hpp>

#include <atomic>

namespace ActiveFlux::internal
{
/// A stage advances the old values for some time at their rate of change, or by an evolution
/// operator, and mixes in the values of earlier stages; see StageRule.
struct Stage
{
  struct Earlier
  {
    Array values;
    double weight;
    const Array *tracers = nullptr;
  };

  /// The fluxes of the whole step so far get the weight `kept`, and those of this stage `added`.
  struct Gathering
  {
    double kept = 0., added = 0.;
  };

  Array old_values, new_values;
  const Array *old_tracers = nullptr, *new_tracers = nullptr; ///< One array for each.
  boost::container::static_vector<Earlier, 6> earlier;
  double length = 0.;

  /// The length of the Euler step of which the new values hold a share, and that is limited.
  double dt = 0.;

  bool is_first = false;
  bool is_sensed = false, is_limited = false;
  std::optional<Gathering> gathering;

  Limits limits;
  Components lowest, highest; ///< The range of each component at the start of the step.
  Components spread;          ///< Its width, without what a state at rest has.
  const Range *tracer_bounds = nullptr;
  const SourceStage *source = nullptr; ///< Null without any source.

  /// The states on the prescribed boundaries that the fluxes see, and those of the new values.
  Array prescribed_during, prescribed_after;
};

/// What the stages have met, on any rank.
struct Findings
{
  bool is_rough;
  double source_error;
};

/// The given fields of a law on a grid.
struct GivenArrays
{
  Array values, centres;
  bool are_averaged = false; ///< Else a cell holds the values at its centre.

  /// For a velocity that carries a scalar across hanging nodes: the mean of its normal component
  /// over each face, to round-off. Otherwise it is empty.
  Array face_means = {};
};

/// The base of what a physics module keeps on a grid; see operators/hooks.h.
struct ModuleArrays
{
  virtual ~ModuleArrays() = default;
};

template <int dim>
class Tracers;

/// A grid with its boundary conditions, and the arrays that a stage needs besides the states. Those
/// that a scheme has no use for are empty.
template <int dim>
struct Workspace
{
  /// `scheme` is resolved. Throws an InputError if the conditions do not suit the mesh or the law.
  Workspace(const Layout<dim> &layout, const ConservationLaw<dim> &law,
            const Boundaries<dim> &boundaries, const Scheme &scheme);

  ~Workspace();

  /// Makes the values at hanging nodes continuous, in a way that keeps a state at rest.
  void constrain(const Array &values) const { grid->constrain(values, background); }

  /// Fills in the numbers of the cells of other ranks, and of those beyond the boundary.
  void share_cell_numbers(const Array &numbers) const
  {
    grid->share_cells(numbers);
    boundary->copy_cells(numbers);
  }

  /// Whether any rank has found a troubled face since the last call.
  bool take_trouble();

  /// The same for all that the stages note here.
  Findings collect_findings();

  const Abilities equation;
  double rest_damping; ///< The share of the speed of sound with which every wave is damped.
  bool is_radial;

  std::unique_ptr<GridStorage<dim>> grid;
  std::optional<BoundaryConditions<dim>> boundary;

  Array fluxes;      ///< Through each face, per area and time.
  Array step_fluxes; ///< The same in the mean over a step, if `Kernel::limit` needs them.
  Array half_values; ///< The point values that an evolution operator gives half-way.
  Array sources;     ///< The changes that a source makes at the points.
  Array forcing;     ///< The part of the source that a program has given at the points and centres.
  Array given_source; ///< See time/given_source.h. A cell holds its mean.
  Array wall_damping; ///< The rate at which damping changes the vertices and edges of bent walls;
                      ///< else zero.

  Array trouble; ///< What the sensor has found at each face.

  /// For a viscous fluid: at each face, the speed with which viscosity smooths a kink there.
  Array viscous_speeds;

  Array compression; ///< In each cell; see numerics/trouble.h.

  Array curvature; ///< The sum of the second differences of the old averages around a cell.

  Array cancelled; ///< For flux corrections on a box with levels; see `join_corrections`.

  /// For a non-conservative product; see operators/products.h. Each has one array for each
  /// direction.
  std::array<Array, dim> gradients, face_moments;

  /// The fluxes or the values at the prescribed points before a limiter, by their numbers.
  std::vector<Components> proposed;

  /// The solutions of the Riemann problems at the prescribed faces, by the same numbers.
  std::vector<Components> on_boundary;

  /// Positive at the points that the module has set in the last stage, unless it is empty.
  Array skipped_points;

  std::vector<double> outflow_notes;         ///< A state for each outflow face; see OutflowSides.
  std::array<double, 2> uncertain_flow = {}; ///< At the start of the step; see the same class.

  double sourced_mass = 0.; ///< What the source has added to the first total in the last stage.
  const LocalFormula<dim> *coefficient = nullptr; ///< See Exchange.
  std::atomic<bool> has_bad_coefficient = false;

  GivenArrays given;
  typename GridStorage<dim>::Background background; ///< Empty unless the law is well-balanced.
  std::unique_ptr<Tracers<dim>> tracers;            ///< Null without any.
  std::unique_ptr<ModuleArrays> module_arrays;

  std::vector<char> limited; ///< One at the slots of the points that the safeguard has changed.
  std::atomic<bool> has_troubled_faces = false, has_limited_points = false;
  std::atomic<bool> is_rough = false;    ///< Whether a face or a source has needed a limiter.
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
        new_values(stage.new_values), half_values(work.half_values), fluxes(work.fluxes),
        step_fluxes(work.step_fluxes), sources(work.sources), curvature(work.curvature),
        trouble(work.trouble), compression(work.compression), dt(stage.dt), stage(stage)
  {}

  /// Sets a new value, given the rate at which the old one changes.
  template <class Place, class State>
  void advance(const Place &place, const State &old_value, const State &rate) const
  {
    using Number = typename Grid::Number;
    State change = Number(stage.length) * rate;
    for (const Stage::Earlier &earlier : stage.earlier)
      change =
          multiply_add(Number(earlier.weight), States(earlier.values)[place] - old_value, change);
    new_values.set(place, old_value + change);
  }

  /// Sets the flux through a face, and adds it to that of the step if the stage gathers those.
  template <class Place, class State>
  void set_flux(const Place &face, const State &flux) const
  {
    using Number = typename Grid::Number;
    fluxes.set(face, flux);
    if (stage.gathering)
      step_fluxes.set(face, Number(stage.gathering->kept) * step_fluxes[face] +
                                Number(stage.gathering->added) * flux);
  }

  /// Adds to that flux afterwards.
  template <class Place, class State>
  void add_flux(const Place &face, const State &flux) const
  {
    using Number = typename Grid::Number;
    fluxes.set(face, fluxes[face] + flux);
    if (stage.gathering)
      step_fluxes.set(face, step_fluxes[face] + Number(stage.gathering->added) * flux);
  }

  States old_values, centres, new_values, half_values, fluxes, step_fluxes, sources, curvature;
  Numbers trouble, compression;
  double dt;
  const Stage &stage;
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
