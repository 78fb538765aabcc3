#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/measurement/cell_columns.h>
#include <active_flux/output/directory.h>
#include <active_flux/solver/output_columns.h>

namespace ActiveFlux::internal
{

/// Writes numbers with 17 digits, but that in the column `whole` without a point.
void write_csv_row(std::ostream &file, const std::vector<double> &row, int whole = -1);

/// Writes a CSV file with one header line and 17 digits.
void write_csv(std::ostream &file, const std::vector<std::string> &names, std::size_t n_rows,
               const std::function<std::vector<double>(std::size_t)> &row);

/// Writes `averages.csv`, with the `further` columns last, and `points.csv`. Each rank sorts and
/// writes a share of the rows.
template <int dim>
void write_tables(OutputDirectory &directory, const Layout<dim> &layout, const double *state,
                  double time, const OutputColumns<dim> &columns, const CellColumns &further);

} // namespace ActiveFlux::internal
