#pragma once

#include <active_flux/equations/model.h>
#include <active_flux/refinement/cell_row.h>
#include <active_flux/refinement/seam_points.h>

namespace ActiveFlux::internal
{
/// Keeps a fluid with a free surface at rest in a transfer; see Model::is_at_rest. Its *level* is
/// the sum of its first component and of the first stored field, the *floor*. Where the floor rises
/// above the level in a part of a cell, the level, the true floor and the content cannot all be
/// kept. The content then gives way, and what it gains is counted.
template <int dim>
class RestLevels
{
public:
  static constexpr double none = -HUGE_VAL;

  /// A cell counts as empty if its content is lost in the relief of its floor. This is the highest
  /// level at which the cell with a row does so, or `none` if it is not empty.
  static double top_if_empty(const ConservationLaw<dim> &law, const RowFormat<dim> &format,
                             const double *row);

  /// The level of the cell with a row if it is at rest, else `none`.
  static double level_of(const ConservationLaw<dim> &law, const RowFormat<dim> &format,
                         const double *row);

  /// The level of cells that are merged, if they are at rest and some of them are empty.
  static double level_of(const ConservationLaw<dim> &law, const RowFormat<dim> &format,
                         const std::array<const double *, 1 << dim> &children);

  /// Whether the floor in a refined cell varies so much that its children are to be settled. In any
  /// other cell, the reconstruction keeps the level, and the smallest waves too.
  static bool is_shore(const ConservationLaw<dim> &law, const Family<dim> &family);

  /// Its children before they are settled: its average, with their own fields.
  static typename Family<dim>::Children spread_evenly(const ConservationLaw<dim> &law,
                                                      Family<dim> family);

  /// For the new mesh. All arguments must outlive it.
  RestLevels(const ConservationLaw<dim> &law, const Layout<dim> &layout, double *state);

  /// Notes a cell at rest, whose average is in the state. If it is to be `settled`, that average
  /// and its points get the level.
  void add_at_rest(const CellNumbers<dim> &cell, double level, bool is_settled);

  /// Notes the child of an empty cell, whose `top_if_empty` was `parent_top`.
  void add_empty(const CellNumbers<dim> &cell, double parent_top);

  /// Fills the empty children that have come to lie below the fluid beside them, and sets the
  /// points. Returns what the totals have gained. All ranks must call this.
  Components finish(const SeamPoints<dim> &seams, const std::vector<bool> &is_new);

private:
  struct Cell
  {
    std::array<std::size_t, n_nodes<dim>> numbers;
    double parent_top;
    bool is_reached = false;
  };

  /// What a point is offered: a level, and the concentrations of the tracers.
  using Offer = Components;

  static Cell copied(const CellNumbers<dim> &cell, double parent_top);
  Offer offer_at(std::size_t point) const;
  Components filled(Components q, const Offer &offer) const;
  void settle(const Cell &cell, const Offer &offer);
  void spread(const Cell &cell, const Offer &offer);
  void mark(const Cell &cell);
  Offer highest_offer(const Cell &cell) const;

  const Layout<dim> &layout;
  double *state;
  const int first_tracer, floor, n_offered;
  std::vector<double> offer_values, mark_values;
  PointCollector<dim> offers, marks; ///< The marks are at the points that are to be set.
  std::vector<Cell> empty_cells;
  Components gains;
};
} // namespace ActiveFlux::internal
