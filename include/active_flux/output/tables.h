#pragma once

#include <active_flux/discretization/layout.h>
#include <active_flux/equations/conservation_law.h>
#include <active_flux/output/cell_columns.h>
#include <active_flux/output/directory.h>

namespace ActiveFlux::internal
{
/// What output shows of a state: the conserved variables, then the other primitive ones.
template <int dim>
class Columns
{
public:
  explicit Columns(const ConservationLaw<dim> &law);

  /// One for each of the `components`, and then zeros.
  using Row = std::array<double, std::size_t{2} * max_components>;
  Row values(const Components &conserved) const;

  /// The same without the zeros.
  void write(const Components &conserved, double *row) const;

  /// What a formula in the state knows: the time, the position and the `components`.
  std::vector<std::string> formula_variables() const;

  using Arguments = std::array<double, 1 + dim + std::tuple_size_v<Row>>;
  Arguments formula_arguments(double time, const Position<dim> &x,
                              const Components &conserved) const;

  std::vector<Component> components;

private:
  const ConservationLaw<dim> &law;
  std::vector<int> derived;
};

/// Writes numbers with 17 digits, but that in the column `whole` without a point.
void write_csv_row(std::ostream &file, const std::vector<double> &row, int whole = -1);

/// Writes a CSV file with one header line and 17 digits.
void write_csv(std::ostream &file, const std::vector<std::string> &names, std::size_t n_rows,
               const std::function<std::vector<double>(std::size_t)> &row);

/// Writes `averages.csv`, with the `further` columns last, and `points.csv`. Each rank sorts and
/// writes a share of the rows.
template <int dim>
void write_tables(OutputDirectory &directory, const Layout<dim> &layout,
                  const ConservationLaw<dim> &law, const double *state, const CellColumns &further);

/// Writes `exact.csv`: the exact solution along a 1D domain, for plots.
void write_exact_curve(OutputDirectory &directory, const Layout<1> &layout,
                       const ConservationLaw<1> &law, const Field<1> &exact);
} // namespace ActiveFlux::internal
