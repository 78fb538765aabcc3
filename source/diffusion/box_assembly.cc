#include <active_flux/diffusion/box_assembly.h>
#include <active_flux/grids/blocks/box_storage.h>

namespace ActiveFlux::internal
{
template <int dim>
BoxAssembly<dim>::BoxAssembly(GridStorage<dim> &grid, const NearCells<dim> &cells)
    : inverse_masses(grid.allocate(GridStorage<dim>::Places::all, 1))
{
  constexpr int layers_per_slab = 4;
  constexpr std::size_t cells_per_task = 2048;
  const Box<dim> &box = *grid.layout.topology->box;
  const Rows<dim> &rows = static_cast<const BoxStorage<dim> &>(grid).rows;
  for (int d = 0; d < dim; ++d) {
    widths[d] = {box.width(d, 0, 0)};
    volume *= widths[d][0];
  }

  int last_slab = -1;
  for (const auto &run : cells.near.runs()) {
    const int slab = dim == 1 ? 0 : (run.first()[dim - 1] + layers_per_slab) / layers_per_slab;
    if (std::exchange(last_slab, slab) != slab)
      colours[slab % 2].emplace_back();
    colours[slab % 2].back().push_back({rows.nodes_of(0, run.first()), run.length()});
  }
  const std::size_t n_slabs = colours[0].size() + colours[1].size();
  slabs_per_task += cells_per_task * n_slabs / (1 + cells.near.size());

  if (dim == 1)
    widths[0].clear();
  std::vector<int> slots;
  cells.for_each([&](const NearCell<dim> &cell) {
    if (dim == 1)
      widths[0].push_back(cell.shape.nodes.back()[0]);
    for (int node = 0; node < n_nodes<dim>; ++node) {
      double &mass = inverse_masses(cell.slots[node], 0);
      if (mass == 0.)
        slots.push_back(cell.slots[node]);
      mass += simpson_weight<dim>(node) * (dim == 1 ? widths[0].back() : volume);
    }
  });
  for (const int slot : slots)
    inverse_masses(slot, 0) = 1. / inverse_masses(slot, 0);
  widths[0].resize(widths[0].size() + max_lanes, volume);
}

template class BoxAssembly<1>;
template class BoxAssembly<2>;
template class BoxAssembly<3>;
} // namespace ActiveFlux::internal
