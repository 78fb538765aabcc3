#pragma once

#include <active_flux/discretization/topology.h>
#include <active_flux/equations/formula.h>

#include <atomic>
#include <mutex>

namespace ActiveFlux::internal
{
/// The mean of a formula over a cell, or over a span of time. Quadrature alone would miss a peak
/// that lies between its nodes. So the cell is halved wherever interval arithmetic allows values
/// that its vertices do not show, and `unit_cell_mean` then integrates the parts.
template <int dim>
struct FormulaMean
{
  struct Result
  {
    double mean = 0.;
    double doubt = 0.; ///< What may hide in parts that were too many to search.
    bool has_missed_data = false;
    bool was_hard = false; ///< Whether it took many values.
  };

  Result over(const Shape<dim> &cell) const;

  /// For the values of as many variables as there are below.
  double value(const double *arguments, bool &has_missed_data) const;

  const Formula &formula;
  std::vector<double> variables; ///< Their values, up to the last one in use.
  int first_coordinate;          ///< The cell gives this variable, and the next `dim - 1`.

  /// Set if the volume of a cell is not spread evenly over its reference cell.
  std::optional<Geometry> weighting = {};

  /// Errors are measured against the local values times `slack`, and at least against `scale`.
  double scale = 0., slack = 1.;

  bool refuses_gaps = false; ///< With an InputError. Otherwise nearby data stand in.
};

/// For a formula in the time and the position, in this order, and in the cells of a topology.
template <int dim>
FormulaMean<dim> mean_in_cells(const Formula &formula, const Topology<dim> &topology)
{
  FormulaMean<dim> rule = {formula, std::vector<double>(1 + dim), 1};
  if (topology.mesh.has_own_weights)
    rule.weighting = topology.geometry();
  return rule;
}

/// Whether such a formula depends on the position.
inline bool uses_position(const Formula &formula, const int dim)
{
  return formula.uses(1) || (dim > 1 && formula.uses(2)) || (dim > 2 && formula.uses(3));
}

/// For a formula whose only variable in use is the first one, the time.
FormulaMean<1>::Result mean_in_time(const Formula &formula, double begin, double end,
                                    bool refuses_gaps);

/// Remembers the means that were hard to find, by the numbers that decide them. Any thread may ask.
class MeanCache
{
public:
  template <int dim>
  typename FormulaMean<dim>::Result mean(const FormulaMean<dim> &rule, const Shape<dim> &cell);

  std::atomic<bool> has_warned = false; ///< Of their doubts.

private:
  std::mutex mutex;
  std::map<std::vector<double>, std::array<double, 3>> known;
};
} // namespace ActiveFlux::internal
