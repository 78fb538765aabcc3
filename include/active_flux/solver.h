#pragma once

// This header gives all that a program with a built-in equation needs. For an equation of your own,
// add <active_flux/laws/make_law.h>.

#include <active_flux/discretization/boundary.h>
#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/measurement/derived_variable.h>
#include <active_flux/refinement/adaptivity.h>
#include <active_flux/refinement/refinement.h>
#include <active_flux/solver/primitive_variables.h>
#include <active_flux/solver/vectors.h>
#include <active_flux/time/history.h>

#include <deal.II/base/function.h>
#include <deal.II/fe/mapping.h>

#include <boost/signals2/signal.hpp>

namespace ActiveFlux
{
namespace internal
{
template <int dim>
class SolverCore;
} // namespace internal

template <int dim>
class Output;

/// Solves a conservation law with the Active Flux method on the mesh of a DoFHandler.
///
/// A state is a `Vector<double>`, a `LinearAlgebra::distributed::Vector<double>`, whose ghosts are
/// kept up to date, or a `TrilinosWrappers::MPI::Vector` without ghosts. It holds the conserved
/// variables as a function of the element FE_ActiveFlux, so all of deal.II can work with it. A
/// program that has no use for that may take a CompactState instead.
///
/// Misuse is an InputError that says what to do. If a step cannot be taken, a RunError says when,
/// where and why, and the state stays the last good one. On a distributed mesh all ranks take part
/// in every call.
template <int dim>
class Solver
{
public:
  /// If the DoFHandler has no degrees of freedom yet, they are distributed here. If it has, they
  /// must be those of FE_ActiveFlux, once for each component, and they keep their numbers. The
  /// DoFHandler must outlive the solver. A cell is the product of parabolas through the points
  /// where the mapping puts its nodes, so MappingQ(2) is enough for a curved wall.
  Solver(dealii::DoFHandler<dim> &dof_handler, const dealii::Mapping<dim> &mapping,
         Laws::Pointer<dim> law, Boundaries<dim> boundaries = {}, const Scheme &scheme = {},
         Geometry geometry = Geometry::planar);

  /// The same with the linear mapping.
  Solver(dealii::DoFHandler<dim> &dof_handler, Laws::Pointer<dim> law,
         Boundaries<dim> boundaries = {}, const Scheme &scheme = {},
         Geometry geometry = Geometry::planar);

  /// For a CompactState alone. The solver keeps a DoFHandler with a scalar element, which saves 560
  /// bytes for each cell of a 3D gas. The Triangulation must outlive the solver.
  Solver(dealii::Triangulation<dim> &triangulation, const dealii::Mapping<dim> &mapping,
         Laws::Pointer<dim> law, Boundaries<dim> boundaries = {}, const Scheme &scheme = {},
         Geometry geometry = Geometry::planar);

  ~Solver();

  /// @name Setting the state
  /// @{

  /// Gives `state` its size, and sets it to a function of the primitive variables. A cell that a
  /// jump cuts gets its true average. If the mesh has changed, the solver follows it first. The
  /// history and the maxima start anew. `primitive` may be called from several threads.
  template <class VectorType>
  void interpolate(const dealii::Function<dim> &primitive, VectorType &state)
  {
    sample(conserved_field(primitive), Handle(state));
  }

  /// The same for a function that gives all components of the state.
  template <class VectorType>
  void interpolate_conserved(const Field<dim> &conserved, VectorType &state)
  {
    sample(conserved, Handle(state));
  }

  /// Changes the conserved variables at a position.
  using Change = std::function<void(const dealii::Point<dim> &, Components &)>;

  /// Applies such a function to the whole state: to each point value, and to each average by
  /// Simpson's rule for the change. Periodic copies of a point stay equal, and hanging nodes follow
  /// the coarser cell. A bed or a potential in the state is not changed. If the result is not
  /// admissible, this throws an InputError and leaves the state as it was.
  template <class VectorType>
  void apply(VectorType &state, const Change &change)
  {
    apply_change(Handle(state), change);
  }

  /// Sets a given field of the equation, such as "potential", "bed" or "velocity_x", to a component
  /// of a finite element function on the same Triangulation. The values are copied, and `adapt`
  /// carries them to the next mesh. Call this after `interpolate`, and again whenever the function
  /// has changed. Where it is not continuous, a point gets the middle of its values.
  template <class VectorType, class FieldVector>
  void set_field(VectorType &state, const std::string &name,
                 const dealii::DoFHandler<dim> &field_dofs, const FieldVector &field,
                 const unsigned int component = 0)
  {
    take_field(Handle(state), name, {field_dofs, field, component});
  }

  /// The same for a source of the conserved variable `name`, such as "energy" or "momentum_x". It
  /// is added to any source that the equation has.
  template <class FieldVector>
  void set_source(const std::string &name, const dealii::DoFHandler<dim> &field_dofs,
                  const FieldVector &field, const unsigned int component = 0)
  {
    take_source(name, {field_dofs, field, component});
  }

  /// @}
  /// @name Taking steps
  /// @{

  /// Takes steps until `end_time`, which is hit exactly and must not lie before `time`, or until
  /// `keep_going(time)` returns false after one. Returns the new time.
  ///
  /// `keep_going` must give the same answer on all ranks. While it runs, the entries of `state` are
  /// out of date, but the measurements below and `Output::record` read the new solution.
  template <class VectorType>
  double advance(VectorType &state, const double time, const double end_time,
                 const std::function<bool(double)> &keep_going = {})
  {
    return take_steps(Handle(state), time, end_time, keep_going, false);
  }

  /// Takes the longest step that the CFL condition allows, but not beyond `end_time`. A loop over
  /// this is slower than `advance`, since each call copies the state in and out. It can also miss a
  /// pulse in the boundary data or the source that is shorter than half a step.
  template <class VectorType>
  double step(VectorType &state, const double time, const double end_time)
  {
    return take_steps(
        Handle(state), time, end_time, [](double) { return false; }, true);
  }

  /// The length that `step` would try on the present mesh. If the waves speed up too much within
  /// that step, the solver takes a shorter one, so use the time that `step` returns.
  template <class VectorType>
  double next_step(const VectorType &state, const double time, const double end_time) const
  {
    return first_length(state, time, end_time);
  }

  /// Brings the entries of `state` up to date while `keep_going` runs.
  template <class VectorType>
  void refresh(VectorType &state) const
  {
    copy_out(Handle(state));
  }

  struct Signals
  {
    /// After each step, with the new time. The state is up to date then, and may be changed in any
    /// way, also by `apply`, `set_field` and `adapt`. That costs a copy of it in each step.
    boost::signals2::signal<void(double)> post_step;

    /// Before and after `advance` looks whether to adapt the mesh; see `set_adaptivity`.
    boost::signals2::signal<void()> pre_adaptation, post_adaptation;

    /// When it has flagged cells: the time, the most cells that the next mesh can have, and whether
    /// `maximum_cells` has held any back. An exception from here leaves the mesh as it is.
    boost::signals2::signal<void(double, double, bool)> cells_flagged;
  };
  Signals signals;

  /// @}
  /// @name Measuring
  /// @{

  /// The integral of each conserved variable over the mesh.
  template <class VectorType>
  Components totals(const VectorType &state) const
  {
    return totals_of(state);
  }

  /// The conserved variables of the reconstruction at some points, on all ranks. A point outside of
  /// the mesh is an InputError. The points may differ from call to call.
  template <class VectorType>
  std::vector<Components> probe(const VectorType &state,
                                const std::vector<dealii::Point<dim>> &points) const
  {
    return states_at(state, points);
  }

  /// A function of the position and the conserved variables. It may be called from several threads.
  using Integrand = std::function<double(const dealii::Point<dim> &, const Components &)>;

  /// The integral of such a function of the reconstruction over the mesh.
  template <class VectorType>
  double integrate(const VectorType &state, const Integrand &integrand) const
  {
    return integral_of(state, integrand);
  }

  /// The force of the pressure on the faces with a boundary id.
  template <class VectorType>
  dealii::Tensor<1, dim> force(const VectorType &state, const dealii::types::boundary_id id) const
  {
    return force_of(state, id);
  }

  /// Makes a variable known to `track_maxima` and to OutputOptions::variables. It hides a built-in
  /// one of the same name, such as "speed".
  void define_variable(const DerivedVariable<dim> &variable);

  /// From now on, keeps the largest value over time that some variables take in the average of each
  /// cell, and the time of it. They may be conserved, primitive, built-in or defined ones. An
  /// Output writes them as `NAME_max` and `NAME_max_time`.
  void track_maxima(const std::vector<std::string> &names);

  /// From now on, keeps the first time at which a `condition` is not zero for the average of each
  /// cell, or -1. An Output writes it under the name of the condition. The maxima start anew.
  void track_arrival(const DerivedVariable<dim> &condition);

  /// The maxima of one variable, by `active_cell_index`, as DataOut takes data of cells. The cells
  /// of other ranks have zeros.
  dealii::Vector<double> maxima(const std::string &name) const;

  /// The same for any column that is tracked, such as "depth_max_time" or "arrival_time".
  dealii::Vector<double> tracked(const std::string &column) const;

  /// @}
  /// @name Changing the mesh
  /// @{

  /// From now on, `interpolate` fits the mesh to its data, and `advance` adapts it before a wave
  /// could leave the fine cells around it. Both then change the size of the state.
  void set_adaptivity(const Adaptivity<dim> &adaptivity);

  /// Flags the cells that should be refined or coarsened, and returns whether there are any. Any
  /// other way to set deal.II's flags serves as well.
  template <class VectorType>
  bool mark_cells(const VectorType &state, const Refinement &refinement)
  {
    return mark(state, refinement);
  }

  /// Refines and coarsens the flagged cells, and carries the DoFHandler, the solver and the state
  /// over to the new mesh. The totals are kept, and the states stay admissible.
  template <class VectorType>
  void adapt(VectorType &state)
  {
    transfer(Handle(state));
  }

  /// Takes the mesh and the numbers of the degrees of freedom as they are now. It is needed only
  /// if you have distributed them yourself after a change that kept their count.
  void reinit();

  /// @}

  /// The scheme, with the automatic choices made.
  const Scheme &scheme() const;

  /// Whether the steps take the kernels for boxes; with `set_adaptivity`, also once that is
  /// refined.
  bool takes_fast_path() const;

  /// A sentence that says which path and which order the steps take, and why.
  std::string describe() const;

  const History &history() const;
  const dealii::DoFHandler<dim> &get_dof_handler() const;

  /// The order of a CompactState. On a box, its lists of positions are empty.
  const Layout<dim> &layout() const;

  /// Frees the arrays of the steps, which take several times the memory of the state. The next call
  /// that needs them makes them anew.
  void release_memory();

private:
  using Handle = internal::StateHandle<dim>;
  using View = internal::StateView;
  friend class Output<dim>;

  Field<dim> conserved_field(const dealii::Function<dim> &primitive) const;
  void sample(const Field<dim> &conserved, const Handle &state);
  void apply_change(const Handle &state, const Change &change);
  void take_field(const Handle &state, const std::string &name, const internal::FieldView<dim> &);
  void take_source(const std::string &name, const internal::FieldView<dim> &);
  double take_steps(const Handle &state, double time, double end_time,
                    const std::function<bool(double)> &keep_going, bool is_single);
  double first_length(const View &state, double time, double end_time) const;
  void copy_out(const Handle &state) const;
  Components totals_of(const View &state) const;
  std::vector<Components> states_at(const View &state,
                                    const std::vector<dealii::Point<dim>> &points) const;
  double integral_of(const View &state, const Integrand &integrand) const;
  dealii::Tensor<1, dim> force_of(const View &state, dealii::types::boundary_id id) const;
  bool mark(const View &state, const Refinement &refinement);
  void transfer(const Handle &state);

  std::unique_ptr<internal::SolverCore<dim>> core;
};

/// The state for prescribed and subsonic boundaries, from a function of the primitive variables.
/// Its time is set before each use, and it must outlive the result.
///
///     Boundaries<2> boundaries = {BoundaryKind::prescribed, {}, prescribe(law, inflow)};
template <int dim>
TimeField<dim> prescribe(Laws::Pointer<dim> law, dealii::Function<dim> &primitive);
} // namespace ActiveFlux
