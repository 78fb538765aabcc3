#pragma once

#include <active_flux/base/components.h>
#include <active_flux/base/range.h>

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

  /// The integral over time of what has left through the boundary, or into a sponge.
  Components outflow = {};

  double last_step = 0.;
  std::uint64_t steps = 0;
  std::uint64_t wary_until = 0;     ///< Before this step, the safeguard checks smooth flow too.
  std::uint64_t retries = 0;        ///< Steps that were thrown away and taken again.
  std::uint64_t cell_updates = 0;   ///< Cells, summed over the steps.
  std::uint64_t point_updates = 0;  ///< Points, likewise.
  std::uint64_t limited_points = 0; ///< Points at which the safeguard acted, likewise.

  /// The longest step that the errors of sources and boundary data allow.
  double accurate_step = std::numeric_limits<double>::infinity();

  /// The range of each component, against which these errors are measured.
  Components lowest = {}, highest = {};

  /// Before this step, orders 4 and 6 take the steps that suit rough flow.
  std::uint64_t rough_until = 0;

  /// The mass of a fluid that has entered and left through `outflow` sides where the flow was not
  /// leaving supersonically, and varied towards the side. What lies beyond decides such a flow, and
  /// these sides do not know that.
  double uncertain_inflow = 0., uncertain_outflow = 0.;

  /// What the totals have gained from point sources, from a sink, and where a fluid at rest has
  /// kept its level in an adaptation. A list that is empty stands for zeros.
  Components from_point_sources = {}, from_sink = {}, from_adaptation = {};

  /// What a source has added to the first total. It stays empty in a run that is resumed
  /// from a checkpoint without it.
  Components from_source = {};

  /// Estimates for the part of a source that is evaluated at the nodes alone: the integral of its
  /// magnitude over the mesh and the time, and what the nodes have got wrong of its integral.
  Components audited_source = {}, source_defect = {};

  /// The longest step in which implicit viscous terms follow the solution, and how many steps have
  /// had such terms.
  double diffusion_step = 0.;
  std::uint64_t implicit_steps = 0;
};

namespace internal
{
/// Calls `visit(name, member)` for each member of a History. Checkpoints hold the members under
/// these names, which therefore never change; a member that a checkpoint lacks keeps its default.
template <class AnyHistory, class Visitor>
void for_each_member(AnyHistory &history, const Visitor &visit)
{
  visit("lower bound", history.bounds.lower);
  visit("upper bound", history.bounds.upper);
  visit("outflow", history.outflow);
  visit("last step", history.last_step);
  visit("steps", history.steps);
  visit("wary until", history.wary_until);
  visit("retries", history.retries);
  visit("cell updates", history.cell_updates);
  visit("point updates", history.point_updates);
  visit("limited points", history.limited_points);
  visit("accurate step", history.accurate_step);
  visit("lowest", history.lowest);
  visit("highest", history.highest);
  visit("rough until", history.rough_until);
  visit("uncertain inflow", history.uncertain_inflow);
  visit("uncertain outflow", history.uncertain_outflow);
  visit("from point sources", history.from_point_sources);
  visit("from sink", history.from_sink);
  visit("from adaptation", history.from_adaptation);
  visit("from source", history.from_source);
  visit("audited source", history.audited_source);
  visit("source defect", history.source_defect);
  visit("diffusion step", history.diffusion_step);
  visit("implicit steps", history.implicit_steps);
}
} // namespace internal
} // namespace ActiveFlux
