#pragma once

#include <active_flux/base/threads.h>
#include <active_flux/diffusion/weak_form.h>
#include <active_flux/grids/blocks/place.h>
#include <active_flux/grids/blocks/rows.h>

namespace ActiveFlux::internal
{
/// Sums the integrals of the cells of a box at their nodes. Each cell adds to the rates at once,
/// which is quicker than to store its integrals. The cells around a rank take part, and the order
/// of each sum depends on the geometry alone.
template <int dim>
class BoxAssembly
{
public:
  BoxAssembly(GridStorage<dim> &grid, const NearCells<dim> &cells);

  /// Adds the integrals over the cells, divided by the masses, to the `rates`. The slots of the
  /// cells hold the centres in both arrays.
  template <class Terms>
  void integrate(const Terms &terms, const Array &variables, const Array &rates) const
  {
    for (const std::vector<Slab> &slabs : colours)
      for_each_chunk(slabs.size(), slabs_per_task, [&](std::size_t begin, const std::size_t end) {
        for (; begin < end; ++begin)
          for (const Run &run : slabs[begin])
            integrate(terms, run, variables, rates);
      });
  }

  Array inverse_masses;

private:
  /// Cells that follow each other along x.
  struct Run
  {
    CellNodes<dim> nodes;
    int length;
  };

  /// A few rows or planes. Those of one colour have no node in common.
  using Slab = std::vector<Run>;

  template <class Terms>
  ACTIVE_FLUX_KERNEL void integrate(const Terms &terms, const Run run, const Array variables,
                                    const Array rates) const
  {
    using Variables = Values<Terms::n_variables, Pack>;
    const double *const scales = inverse_masses.data;
    BoxMetric<dim, Pack> metric = {
        Values<dim, Pack>::from([&](const int d) { return 1. / widths[d][0]; }), Pack(volume)};
    for (int x = 0; x < run.length; x += n_lanes<Pack>) {
      if constexpr (dim == 1) {
        metric.volume = load_at<Pack>(&widths[0][x]);
        metric.inverse_widths[0] = one_over(metric.volume);
      }
      const CellNodes<dim> nodes = run.nodes.after(x);
      std::array<Variables, n_nodes<dim>> w;
      unroll<n_nodes<dim>>([&](const int node) {
        const double *const first = opaque(variables.data + nodes[node]);
        w[node] = Variables::from(
            [&](const int c) { return load_at<Pack>(first + c * variables.component_stride); });
      });
      const auto integrals = cell_integrals(terms, metric, w);

      // A node gets the part of the cell on its left first, wherever the packs begin.
      const auto in_use = lane_numbers<Pack>() < Pack(run.length - x);
      unroll<n_nodes<dim>>([&](const int i) {
        const int node = i % n_nodes<dim - 1> * 3 + 2 - i / n_nodes<dim - 1>;
        const Pack scale = load_at<Pack>(scales + nodes[node]);
        double *const first = opaque(rates.data + nodes[node]);
        unroll<Terms::n_components - Terms::is_fluid>([&](const int k) {
          const int c = k + Terms::is_fluid;
          double *const rate = first + c * rates.component_stride;
          const Pack sum = load_at<Pack>(rate);
          store_at(rate, select(in_use, multiply_add(scale, integrals[node][c], sum), sum));
        });
      });
    }
  }

  std::array<std::vector<Slab>, 2> colours;
  std::size_t slabs_per_task = 1;

  /// In 1D those of the cells of the run, and else the one that all cells have.
  std::array<std::vector<double>, dim> widths;
  double volume = 1.;
};
} // namespace ActiveFlux::internal
