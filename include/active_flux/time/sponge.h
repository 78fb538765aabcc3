#pragma once

#include <active_flux/equations/conservation_law.h>
#include <active_flux/grids/storage.h>

namespace ActiveFlux::internal
{
/// Draws the solution towards the state of the far field, dq/dt = -rate(x) (q - q_far), so that
/// waves die out before they reach the boundary (Israeli and Orszag 1981). This equation is solved
/// exactly after each step. The result lies between two admissible states, so no rate is too large.
/// All ranks take part in each call.
template <int dim>
class Sponge
{
public:
  /// All arguments must outlive it. Throws an InputError if a rate is negative or not finite, or if
  /// there is no far-field state.
  Sponge(const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries,
         GridStorage<dim> &grid);

  /// Evaluates the far field, unless it is steady and known. Throws a RunError if it is not
  /// admissible.
  void look_at(double time);

  /// Relaxes the values of this rank towards it. Returns the integral of what they lose.
  Components relax(const SplitArray &values, double dt);

private:
  /// A point or a cell with a positive rate.
  struct Node
  {
    std::size_t place;
    int slot;
    double rate;
  };

  std::vector<double> find_rates(const std::function<double(const Position<dim> &)> &rate) const;

  const ConservationLaw<dim> &law;
  GridStorage<dim> &grid;
  const TimeField<dim> far_field;
  const bool is_steady;
  std::vector<Node> nodes;
  std::vector<bool> is_inside; ///< For each place of the layout.

  /// The far field at the nodes. It is sampled as the initial state is, which keeps a state at
  /// rest.
  std::vector<double> targets;
  bool has_targets = false;
};
} // namespace ActiveFlux::internal
