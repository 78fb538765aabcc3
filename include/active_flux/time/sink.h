#pragma once

#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// Takes fluid away at a given rate, but no more than there is. The fluid takes its momentum and
/// its tracers along, so that its velocity and its concentrations stay as they are. The sink acts
/// at the end of each stage, so a source that is weaker never leaves any fluid to flow.
template <int dim>
class Sink
{
public:
  /// Both arguments must outlive it. Throws an InputError on all ranks if a rate is negative.
  Sink(const LocalFormula<dim> &rate, Workspace<dim> &work);

  /// Acts on the new values of this rank, and returns what their totals gain. All ranks must call
  /// this.
  Components drain(const Stage &stage, double time) const;

private:
  /// A point or a cell whose rate may be positive.
  struct Node
  {
    std::size_t place;
    int slot;
    double rate; ///< If that is fixed.
  };

  const LocalFormula<dim> &rate;
  Workspace<dim> &work;
  const bool is_fixed; ///< Whether the rate depends on the position alone.
  std::vector<Node> nodes;
  std::vector<Position<dim>> positions; ///< Of the nodes, unless the rate is fixed.
};
} // namespace ActiveFlux::internal
