#pragma once

#include <active_flux/grids/blocks/blocks.h>
#include <active_flux/grids/blocks/place.h>
#include <active_flux/numerics/tuning.h>

namespace ActiveFlux::internal
{
/// The part of a BlockGrid that knows which order each place has, and converts between averages
/// and centres at that order.
template <int dim, class State>
class BlockOrders
{
  using Number = typename State::value_type;
  using States = BlockStates<State>;
  using Place = BlockPlace<dim>;

public:
  static constexpr bool can_be_wide = true;

  explicit BlockOrders(const Blocks<dim> &blocks)
      : narrow_damping(blocks.order == 3 ? DampingWeights::third : DampingWeights::fourth),
        wide(blocks.wide_cells)
  {
    for (int d = 0; d < dim; ++d)
      nearness[d] = {blocks.axes[d].nearness[0].data(), blocks.axes[d].nearness[1].data()};
  }

  const Weights narrow_damping; ///< Of the points that do not have order 6.

  /// Whether the scheme has order 6, and in which cells. A point has it if all of its cells do.
  bool is_wide() const { return wide.data != nullptr; }

  void set_wide(const Place &cell, const Mask<Number> &is_wide) const
  {
    wide.set(cell, select(is_wide, Number(1.), Number(0.)));
  }

  Mask<Number> is_wide_at(const Place &place) const
  {
    Number least(is_wide() ? 1. : 0.);
    if (is_wide())
      place.for_each_cell([&](const Place &cell) { least = min(least, wide[cell]); });
    return least > Number(0.);
  }

  /// Whether a derivative along a direction is that of the parabolas.
  Mask<Number> has_third_order(const Place &p, const int d) const
  {
    return nearness_of(p, d) > Number(Blocks<dim>::inside);
  }

  /// Whether the images beyond an open side beside a cell may differ from the true solution. At an
  /// outflow they do not if the solution is constant towards it, and such a flow is to stay so.
  Mask<Number> feels_boundary(const States &values, const Place &cell) const
  {
    Mask<Number> result(false);
    unroll<dim>([&](const int d) {
      const Number near = nearness_of(cell, d);
      if (!any(near > Number(Blocks<dim>::inside)))
        return;
      const State q = values[cell];
      const State change =
          magnitudes(values[cell.along(d, 2)] - q) + magnitudes(values[cell.along(d, -2)] - q);
      const auto varies =
          largest_entry(change - Number(tuning::felt_difference) * magnitudes(q)) > Number(0.);
      result = result ||
               near > select(varies, Number(Blocks<dim>::inside), Number(Blocks<dim>::at_outflow));
    });
    return result;
  }

  template <class Nodes>
  auto centre_value(const Nodes &values, const Place &cell) const
  {
    return internal::centre_value<dim>([&](const int node) { return values[cell.node(node)]; },
                                       values[cell]);
  }

  /// The same at order 6.
  template <class Nodes>
  auto wide_centre_value(const Nodes &values, const Place &cell) const
  {
    const auto mean = values[cell];
    const auto at = [&](const Place &p) { return values[p]; };
    const auto centre = mean - Number(1. / WideMean::centre_weight<dim>) *
                                   wide_excess<cell_kind<dim>>(at, cell, mean);
    const auto is_wide = wide[cell] > Number(0.);
    return all(is_wide) ? centre : select(is_wide, centre, centre_value(values, cell));
  }

  /// Calls `f(point, weight)` for the points of a cell, with their weights in its average.
  template <class Function>
  static void for_each_point_of(const Place &cell, const Function &f)
  {
    unroll<n_nodes<dim>>([&](const int node) {
      if (2 * node + 1 != n_nodes<dim>)
        f(cell.node(node), Number(simpson_weight<dim>(node)));
    });
  }

  /// The average over a cell, from the values at its points and its centre.
  State average(const States &values, const State &centre, const Place &cell) const
  {
    const State excess =
        simpson_excess<dim>([&](const int node) { return values[cell.node(node)]; }, centre);
    if (!is_wide())
      return centre + excess;
    const auto at = [&](const Place &p) { return p.kind == cell_kind<dim> ? centre : values[p]; };
    return centre +
           select(wide[cell] > Number(0.), wide_excess<cell_kind<dim>>(at, cell, centre), excess);
  }

protected:
  BlockNumbers<Number> wide; ///< One in the cells that have order 6.

private:
  Number nearness_of(const Place &p, const int d) const
  {
    return look_up<Number>(nearness[d][extends(p.kind, d)], p, d);
  }

  std::array<std::array<const double *, 2>, dim> nearness;
};
} // namespace ActiveFlux::internal
