#pragma once

#include <active_flux/measurement/solution.h>
#include <active_flux/output/cell_columns.h>
#include <active_flux/output/cell_record.h>

namespace ActiveFlux::internal
{
/// The records of this rank's cells, whose `keys` are in the order of the layout. They are read
/// from the solution's arrays when they are needed.
template <int dim>
RecordSlice records_of(const Solution<dim> &solution, std::vector<CellKey> keys);

/// The same with the numbers of some columns in place of the state. `columns` and `volumes` must
/// outlive the result.
RecordSlice records_of(const CellColumns &columns, const std::vector<double> &volumes,
                       std::vector<CellKey> keys);
} // namespace ActiveFlux::internal
