#pragma once

#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/boundary.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/operators/scheme.h>
#include <active_flux/time/history.h>

namespace ActiveFlux
{
namespace internal
{
template <int dim>
class Integrator;
} // namespace internal

/// Advances a state in time on one mesh. New programs use `Solver`, which also follows the mesh.
///
/// A state is any deal.II vector of doubles whose locally owned entries are contiguous, in the
/// order that `sort_dofs` has returned. If a step cannot be taken, a RunError says when, where and
/// why, and the state stays the last good one. On a distributed mesh all ranks take part in every
/// call, and get the same errors. Ghost entries are neither read nor written.
template <int dim>
class Stepper
{
public:
  /// `layout` must outlive the stepper. Throws an InputError if the law, the scheme and the
  /// boundary conditions do not go together.
  Stepper(const Layout<dim> &layout, std::shared_ptr<const ConservationLaw<dim>> law,
          Boundaries<dim> boundaries, const Scheme &scheme = {}, const History &history = {});
  ~Stepper();

  /// Takes the longest step that the CFL condition allows, but not beyond `end_time`, which is hit
  /// exactly. Returns the new time.
  template <class Vector>
  double step(Vector &state, const double time, const double end_time)
  {
    return advance(state, time, end_time, [](double) { return false; });
  }

  /// Takes steps until `end_time`, or until `keep_going(time)` returns false after one. This is
  /// quicker than a loop over `step`, which copies the state in and out. `keep_going` must not use
  /// the state, and must give the same answer on all ranks. Returns the new time.
  template <class Vector>
  double advance(Vector &state, const double time, const double end_time,
                 const std::function<bool(double)> &keep_going = {})
  {
    const auto size = state.end() - state.begin();
    if (size > 0 && &*(state.end() - 1) != &*state.begin() + (size - 1))
      throw InputError("the entries of a state must lie side by side; use a Vector in place of a "
                       "BlockVector");
    return advance_entries(internal::entries_of(state), size, time, end_time, keep_going);
  }

  /// The scheme, with the automatic choices made.
  const Scheme &scheme() const;

  const History &history() const;

  /// For each point of the layout, whether the safeguard acted on it in the last step.
  const std::vector<char> &limited_points() const;

private:
  double advance_entries(double *entries, std::size_t size, double time, double end_time,
                         const std::function<bool(double)> &keep_going);

  History so_far;
  std::unique_ptr<internal::Integrator<dim>> integrator;
};
} // namespace ActiveFlux
