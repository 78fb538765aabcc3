#pragma once

#include <active_flux/diffusion/weak_form.h>
#include <active_flux/grids/tables/table_grid.h>

namespace ActiveFlux::internal
{
/// Sums the integrals of the cells of a general mesh at their nodes. Each cell of this rank stores
/// its own, these are sent to the other ranks, and each point gathers its parts in an order that
/// depends on the geometry alone.
template <int dim>
class TableAssembly
{
public:
  /// All ranks must call this.
  TableAssembly(GridStorage<dim> &grid, const NearCells<dim> &cells);

  /// The size of a buffer for the integrals of `n` components, and a view of it.
  std::size_t size_of_integrals(const int n) const
  {
    return n_cells * n_nodes<dim> * state_width(n);
  }
  static Array view(double *buffer, const int n) { return {buffer, state_width(n), 1, n}; }

  /// The slot in that view for a node of a cell, given by its NearCell::number.
  int slot_of(const int cell, const int node) const
  {
    return (skeleton.cell_slot(cell) - skeleton.slots.first_cell) * n_nodes<dim> + node;
  }

  /// Sets the `integrals` of this rank's cells. The slots of cells hold the variables at the
  /// centres.
  template <class Terms, class Grid>
  void integrate(const Terms &terms, const Grid &grid, const Array &variables,
                 const Array &integrals) const
  {
    using Variables = Values<Terms::n_variables, Pack>;
    grid.for_each_cell([=, &terms, values = TableStates<Variables>(variables),
                        first_cell = skeleton.slots.first_cell](const Consecutive &cell) {
      const int k = cell.first - first_cell;
      elements.fetch_ahead(k);
      const auto row = elements.template view<Pack>(k);
      std::array<Variables, n_nodes<dim>> w;
      unroll<n_nodes<dim>>([&](const int node) { w[node] = values[row.at(node)]; });
      const auto result = cell_integrals(terms, metric_of(row), w);
      unroll<n_nodes<dim>>([&](const int node) {
        scatter_states(integrals.data, result[node],
                       [&](const int lane) { return (k + lane) * n_nodes<dim> + node; });
      });
    });
  }

  /// Hands the integrals at the axis and at hanging nodes on to other nodes, and fetches those of
  /// other ranks. The component `odd` changes its sign at the axis. All ranks must call this.
  void complete(const Array &integrals, int odd) const;

  /// Sets the rates of the points that do not hang, and in the slots of cells those of the centres.
  template <class Grid>
  void gather(const Grid &grid, const Array &integrals, const Array &rates) const
  {
    using State = typename Grid::State;
    const typename Grid::States source(integrals), target(rates);
    const auto sum_at = [=](const Consecutive &place, const Table<Part> &table, const int item) {
      State sum = State::zero();
      for (int k = 0; k < table.length(item); ++k) {
        const auto part = table.template view<Pack>(item, k);
        sum = multiply_add(part.number(0), source[part.at(0)], sum);
      }
      target.set(place, sum);
    };
    grid.for_each_point(
        [=](const Consecutive &p, const auto &) { sum_at(p, point_parts, p.first); });
    grid.for_each_cell([=, first_cell = skeleton.slots.first_cell](const Consecutive &cell) {
      sum_at(cell, centre_parts, cell.first - first_cell);
    });
  }

  /// Gives the hanging nodes their rates. All ranks must call this.
  void interpolate(const Array &rates) const;

  /// The rate of the average of a cell, from those of its nodes.
  template <class States>
  auto average(const States &rates, const Consecutive &cell) const
  {
    const auto row = elements.template view<Pack>(cell.first - skeleton.slots.first_cell);
    const auto centre = rates[cell];
    return centre + weighted_excess<dim>(
                        [&](const int node) { return rates[row.at(node)]; },
                        [&](int node) { return row.number(Element::share + node); }, centre);
  }

  /// The largest rate at which a cell on its own lets a mode decay, with a unit diffusivity.
  Pack largest_rate(const Consecutive &cell) const
  {
    return load_at<Pack>(&largest_rates[cell.first - skeleton.slots.first_cell]);
  }

  /// `target` gets `weight` times what `source` has.
  struct Transfer
  {
    int target, source;
    double weight;
  };

  Array inverse_masses;
  bool has_hanging_nodes;               ///< On any rank.
  std::vector<Transfer> interpolations; ///< From the slots of masters to those of hanging nodes.

private:
  /// The slots of the nodes of a cell, their NodeMetrics, and their weights in the average.
  struct Element
  {
    static constexpr int n_slots = n_nodes<dim>;
    static constexpr int weight = dim * dim, inverse_radius = weight + 1, per_node = weight + 2;
    static constexpr int share = n_nodes<dim> * per_node, n_numbers = share + n_nodes<dim>;
  };

  /// A slot among the integrals, with its weight.
  struct Part
  {
    static constexpr int n_slots = 1, n_numbers = 1;
  };

  template <class Row>
  auto metric_of(const Row &row) const
  {
    return general_metric<dim>(
        [row](const int node) {
          const int first = node * Element::per_node;
          NodeMetric<dim, Pack> metric = {
              {}, row.number(first + Element::weight), row.number(first + Element::inverse_radius)};
          unroll<dim>(
              [&](int d) { metric.inverse[d] = row.template vector<dim>(first + d * dim); });
          return metric;
        },
        skeleton.geometry);
  }

  void list_elements(const Array &masses);
  void list_hanging_nodes();
  void list_parts(const NearCells<dim> &cells, const Array &masses);
  void find_largest_rates(const Array &masses);
  void share(const Array &integrals) const;
  void add_hanging(const Array &integrals) const;

  const GridStorage<dim> &grid;
  const Skeleton<dim> &skeleton;
  std::size_t n_cells; ///< With padding and those of other ranks.
  Table<Element> elements;
  Table<Part> point_parts, centre_parts;
  std::vector<double> largest_rates;
  std::vector<Transfer> to_masters, to_centres, to_axis; ///< Among the integrals.
};
} // namespace ActiveFlux::internal
