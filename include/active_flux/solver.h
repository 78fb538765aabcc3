#pragma once

// This header gives all that a program with a built-in equation needs. For an equation of your own,
// add <active_flux/laws/make_law.h>.

#include <active_flux/discretization/boundary.h>
#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/refinement/refinement.h>
#include <active_flux/solver/primitive_variables.h>
#include <active_flux/solver/vectors.h>
#include <active_flux/time/history.h>

#include <deal.II/base/function.h>
#include <deal.II/fe/mapping.h>

namespace ActiveFlux
{
/// Solves a conservation law with the Active Flux method on the mesh of a DoFHandler.
///
/// A state is a `Vector<double>`, a `LinearAlgebra::distributed::Vector<double>`, whose ghosts are
/// kept up to date, or a `TrilinosWrappers::MPI::Vector` without ghosts. It holds the conserved
/// variables as a function of the element FE_ActiveFlux, so all of deal.II can work with it.
///
/// Misuse is an InputError that says what to do. If a step cannot be taken, a RunError says when,
/// where and why, and the state stays the last good one. On a distributed mesh all ranks take part
/// in every call.
template <int dim>
class Solver
{
public:
  /// If the DoFHandler has no degrees of freedom yet, they are distributed here. If it has, they
  /// must be those of FE_ActiveFlux, once for each component, and they keep their numbers; that
  /// costs a copy of the state in each call. The DoFHandler must outlive the solver. A cell is the
  /// product of parabolas through the points where the mapping puts its nodes, so MappingQ(2) is
  /// enough for a curved wall.
  Solver(dealii::DoFHandler<dim> &dof_handler, const dealii::Mapping<dim> &mapping,
         Laws::Pointer<dim> law, Boundaries<dim> boundaries = {}, const Scheme &scheme = {},
         Geometry geometry = Geometry::planar);

  /// The same with the linear mapping.
  Solver(dealii::DoFHandler<dim> &dof_handler, Laws::Pointer<dim> law,
         Boundaries<dim> boundaries = {}, const Scheme &scheme = {},
         Geometry geometry = Geometry::planar);

  ~Solver();

  /// Gives `state` its size, and sets it to a function of the primitive variables. A cell that a
  /// jump cuts gets its true average. If the mesh has changed, the solver follows it first. The
  /// history starts anew. `primitive` may be called from several threads.
  template <class VectorType>
  void interpolate(const dealii::Function<dim> &primitive, VectorType &state)
  {
    assign(state, sample(primitive));
  }

  /// Takes steps until `end_time`, which is hit exactly, or until `keep_going(time)` returns false
  /// after one. `keep_going` must not use the state, and must give the same answer on all ranks.
  /// Returns the new time.
  template <class VectorType>
  double advance(VectorType &state, const double time, const double end_time,
                 const std::function<bool(double)> &keep_going = {})
  {
    double new_time = time;
    try {
      new_time = advance_entries(internal::owned_entries(state), time, end_time, keep_going);
    } catch (const RunError &) {
      internal::update_ghosts(state);
      throw;
    }
    internal::update_ghosts(state);
    return new_time;
  }

  /// Takes the longest step that the CFL condition allows, but not beyond `end_time`. A loop over
  /// this is slower than `advance`, since each call copies the state in and out.
  template <class VectorType>
  double step(VectorType &state, const double time, const double end_time)
  {
    return advance(state, time, end_time, [](double) { return false; });
  }

  /// The integral of each conserved variable over the mesh.
  template <class VectorType>
  Components totals(const VectorType &state) const
  {
    return totals_of(internal::owned_entries(state));
  }

  /// The conserved variables of the reconstruction at some points, on all ranks. A point outside of
  /// the mesh is an InputError. The cells of the points are remembered until the next call.
  template <class VectorType>
  std::vector<Components> probe(const VectorType &state,
                                const std::vector<dealii::Point<dim>> &points) const
  {
    return probe_entries(internal::owned_entries(state), points);
  }

  /// A function of the position and the conserved variables. It may be called from several threads.
  using Integrand = std::function<double(const dealii::Point<dim> &, const Components &)>;

  /// The integral of such a function of the reconstruction over the mesh.
  template <class VectorType>
  double integrate(const VectorType &state, const Integrand &integrand) const
  {
    return integrate_entries(internal::owned_entries(state), integrand);
  }

  /// The force of the pressure on the faces with a boundary id.
  template <class VectorType>
  dealii::Tensor<1, dim> force(const VectorType &state, const dealii::types::boundary_id id) const
  {
    return force_of(internal::owned_entries(state), id);
  }

  /// Flags the cells that should be refined or coarsened, and returns whether there are any. Any
  /// other way to set deal.II's flags serves as well.
  template <class VectorType>
  bool mark_cells(const VectorType &state, const Refinement &refinement)
  {
    return mark(internal::owned_entries(state), refinement);
  }

  /// Refines and coarsens the flagged cells, and carries the DoFHandler, the solver and the state
  /// over to the new mesh. The totals are kept, and the states stay admissible.
  template <class VectorType>
  void adapt(VectorType &state)
  {
    assign(state, transfer(internal::owned_entries(std::as_const(state))));
  }

  /// Takes the mesh and the numbers of the degrees of freedom as they are now. It is needed only
  /// if you have distributed them yourself after a change that kept their count.
  void reinit();

  /// The scheme, with the automatic choices made.
  const Scheme &scheme() const;

  const History &history() const;

private:
  template <class VectorType>
  void assign(VectorType &state, const std::vector<double> &entries) const
  {
    internal::fit(state, dof_handler);
    std::copy(entries.begin(), entries.end(), internal::owned_entries(state).begin());
    internal::update_ghosts(state);
  }

  std::vector<double> sample(const dealii::Function<dim> &primitive);
  double advance_entries(const dealii::ArrayView<double> &entries, double time, double end_time,
                         const std::function<bool(double)> &keep_going);
  Components totals_of(dealii::ArrayView<const double> entries) const;
  std::vector<Components> probe_entries(dealii::ArrayView<const double> entries,
                                        const std::vector<dealii::Point<dim>> &points) const;
  double integrate_entries(dealii::ArrayView<const double> entries,
                           const Integrand &integrand) const;
  dealii::Tensor<1, dim> force_of(dealii::ArrayView<const double> entries,
                                  dealii::types::boundary_id id) const;
  bool mark(dealii::ArrayView<const double> entries, const Refinement &refinement);
  std::vector<double> transfer(dealii::ArrayView<const double> entries);

  const dealii::DoFHandler<dim> &dof_handler;

  class Implementation;
  std::unique_ptr<Implementation> implementation;
};

/// The state for prescribed and subsonic boundaries, from a function of the primitive variables.
/// Its time is set before each use, and it must outlive the result.
///
///     Boundaries<2> boundaries = {BoundaryKind::prescribed, {}, prescribe(law, inflow)};
template <int dim>
TimeField<dim> prescribe(Laws::Pointer<dim> law, dealii::Function<dim> &primitive);
} // namespace ActiveFlux
