#pragma once

#include <active_flux/base/range.h>
#include <active_flux/discretization/boundary.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/schemes/conservation_law.h>

#include <cstdint>

namespace ActiveFlux
{
/// What the steps so far have left behind, besides the state. It is all that a new Stepper needs to
/// continue them exactly.
struct History
{
  /// The range that the safeguard keeps a scalar law in. It grows to hold the state and the
  /// prescribed values; starting it with the range that `sample` returns spares smooth extrema.
  Range bounds = {};

  /// The integral over time of what has left through the boundary.
  Components outflow = {};

  double last_step = 0.;
  std::uint64_t steps = 0;
  std::uint64_t wary_until = 0;     ///< Before this step, the safeguard checks smooth flow too.
  std::uint64_t retries = 0;        ///< Steps that were thrown away and taken again.
  std::uint64_t cell_updates = 0;   ///< Cells, summed over the steps.
  std::uint64_t point_updates = 0;  ///< Points, likewise.
  std::uint64_t limited_points = 0; ///< Points at which the safeguard acted, likewise.
};

/// Advances a state in time with the Active Flux method.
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
    return advance_entries(internal::entries_of(state), state.end() - state.begin(), time, end_time,
                           keep_going);
  }

  /// The scheme, with the automatic choices made.
  const Scheme &scheme() const;

  const History &history() const;

  /// For each point of the layout, whether the safeguard acted on it in the last step.
  const std::vector<char> &limited_points() const;

private:
  double advance_entries(double *entries, std::size_t size, double time, double end_time,
                         const std::function<bool(double)> &keep_going);

  class Implementation;
  std::unique_ptr<Implementation> implementation;
};
} // namespace ActiveFlux
