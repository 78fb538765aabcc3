#pragma once

#include <active_flux/measurement/flux_meter.h>
#include <active_flux/measurement/surface.h>
#include <active_flux/solver.h>
#include <active_flux/solver/adaptation.h>
#include <active_flux/solver/maxima.h>
#include <active_flux/solver/probes.h>
#include <active_flux/solver/tracked_mesh.h>
#include <active_flux/time/integrator.h>

#include <list>

namespace ActiveFlux::internal
{
/// What a Solver holds. It keeps the layout, the integrator and all that depends on them up to
/// date. All ranks take part in each call.
template <int dim>
class SolverCore
{
public:
  /// If `dof_handler` is null, the core keeps one with a scalar element.
  SolverCore(const dealii::Triangulation<dim> &triangulation, dealii::DoFHandler<dim> *dof_handler,
             const dealii::Mapping<dim> &mapping, Laws::Pointer<dim> law,
             Boundaries<dim> boundaries, const Scheme &choices, Geometry geometry);

  /// Brings everything up to date. A mesh without degrees of freedom gets them.
  void follow_mesh();

  /// The same for a call that is given a state, which must suit the mesh.
  void follow_mesh(const StateView &state);

  /// Calls `change`, which must have the TrackedMesh read its mesh, and drops all that depends on
  /// the old layout. If the cells are new, the maxima and the nodal values are lost, unless it
  /// `carries` them.
  void rebuild(const std::function<void()> &change, bool carries = false);

  /// Refines and coarsens the flagged cells, and carries everything over. If the law has no stored
  /// fields for the new cells, the state is lost, and left empty.
  void adapt(std::vector<double> &state);

  bool adapts() const { return adaptation && adaptation->rules.levels > 0; }

  /// Takes a law with the same variables. Throws an InputError if the scheme does not suit it.
  void replace_law(Laws::Pointer<dim> other);

  /// Sets one of the lists in `given` or `forcing`.
  void set_nodal_values(std::vector<double> &list, std::vector<double> values);

  /// Makes the automatic choices for the present mesh and law.
  void choose_scheme();
  bool takes_fast_path() const;
  std::string describe() const;

  /// It is made when it is first needed.
  Integrator<dim> &integrator();
  void release_integrator();

  /// The reconstruction of a state, also of the one that is being advanced.
  Solution<dim> solution_of(const StateView &state);

  /// Starts the maxima anew, for some variables and an arrival.
  void track(std::vector<std::string> names, std::optional<DerivedVariable<dim>> condition);

  /// Lets the maxima begin with a state, unless they have begun.
  void start_maxima(const StateView &state, double time);

  /// The Maxima::columns, if any, which have then seen the state. That must be the latest one.
  CellColumns maxima_with(const StateView &state, double time, bool for_checkpoint = false);

  /// From now on, the steps are measured by a further meter, which lives as long as the core.
  const FluxMeter<dim> &add_meter(const std::vector<Gauge<dim>> &gauges);

  /// Updates the maxima and the meters after a step.
  void measure_step(double time);

  /// Lets all of them forget the steps so far.
  void restart_measurements(double time);

  /// Throws an InputError within `keep_going`.
  void require_idle() const;

  const CellFinder<dim> &cell_finder();
  const Surface<dim> &surface(dealii::types::boundary_id id);

  /// The pressure and the friction on a boundary, for the latest `solution_of` a state.
  Position<dim> force(const Solution<dim> &solution, dealii::types::boundary_id id);

  const Layout<dim> &layout() const { return mesh.layout; }
  const Communicator &ranks() const { return mesh.layout.topology->ranks; }

  /// The directions in which the two sides of the bounding box are the same.
  const std::array<bool, dim> &periodic_directions();

private:
  std::unique_ptr<dealii::DoFHandler<dim>> own_dof_handler;

public:
  Laws::Pointer<dim> law;
  const Boundaries<dim> boundaries;
  const Scheme choices;
  Scheme scheme; ///< What the choices come to on the present mesh.
  TrackedMesh<dim> mesh;
  std::size_t n_layouts = 0; ///< Counts how often the layout has been replaced.
  History history;
  std::optional<Adaptation<dim>> adaptation;
  double latest_time = 0.; ///< That the steps have reached.

  DerivedVariables<dim> variables; ///< Those that a program has defined.
  std::vector<std::string> names_of_maxima;
  std::optional<DerivedVariable<dim>> arrival;
  std::optional<Maxima<dim>> maxima;

  /// What a program has set from finite element vectors.
  NodalValues given, forcing;
  std::set<const std::vector<double> *>
      lost; ///< Those of them that a change of the mesh has outdated.
  bool has_own_stored_fields = false;

  /// While `keep_going` runs: the entries of the program's state.
  std::optional<const double *> advancing;

private:
  /// Why the mesh takes the general path, now or once it is refined; empty if it does not.
  std::string why_general() const;
  MeshTraits traits() const;
  void connect_meters();

  std::vector<Laws::Pointer<dim>> earlier_laws; ///< Maxima and an Output may refer to them.
  std::optional<Integrator<dim>> stepper;
  std::list<FluxMeter<dim>> meters;
  std::optional<CellFinder<dim>> finder;
  std::map<dealii::types::boundary_id, Surface<dim>> surfaces;
  std::optional<std::array<bool, dim>> periodic;
};
} // namespace ActiveFlux::internal
