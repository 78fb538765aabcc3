#pragma once

#include <active_flux/operators/workspace.h>
#include <active_flux/time/history.h>

namespace ActiveFlux::internal
{
/// Adds to the `audited_source` and the `source_defect` of a history what a step from the `values`
/// contributes. The `rest` of a source is compared with its true means at some times of a run only.
/// All ranks must call this.
template <int dim>
void audit_source(const SourceFormulas &rest, const ConservationLaw<dim> &law,
                  const Workspace<dim> &work, const Array &values, const Range &step,
                  double end_time, History &history);
} // namespace ActiveFlux::internal
