#include <active_flux/diffusion/wall_corners.h>

#include <set>

namespace ActiveFlux::internal
{
template <int dim>
WallCorners<dim>::WallCorners(const NearCells<dim> &cells)
{
  std::set<int> listed;
  cells.for_each([&](const NearCell<dim> &cell) {
    const auto is_viscous = [](const auto &side) { return is_no_slip(side.kind); };
    if (!cell.is_own || std::count_if(cell.sides.begin(), cell.sides.end(), is_viscous) < 2)
      return;
    for (int node = 0; node < n_nodes<dim>; ++node) {
      Corner corner = {cell.slots[node], {}};
      for (int s = 0; s < 2 * dim; ++s)
        if (is_viscous(cell.sides[s]) && lies_on_side(node, s))
          corner.neighbours.push_back(
              cell.slots[node - node_offset(node, s / 2) * node_stride(s / 2)]);
      if (corner.neighbours.size() > 1 && listed.insert(corner.slot).second)
        corners.push_back(corner);
    }
  });
  std::stable_partition(corners.begin(), corners.end(),
                        [](const Corner &corner) { return corner.neighbours.size() == 2; });
}

template <int dim>
void WallCorners<dim>::follow_neighbours(const ConservationLaw<dim> &law, const Array &fluid,
                                         const Array &fields) const
{
  for (const auto &[slot, neighbours] : corners) {
    double sum = 0.;
    for (const int other : neighbours)
      sum += law.carried(fluid.read(other), fields.read(other), fields.read(slot))[0];
    const double factor = sum / static_cast<double>(neighbours.size()) / fluid(slot, 0);
    for (int c = 0; c < fluid.n_components; ++c)
      fluid(slot, c) *= factor;
  }
}

template class WallCorners<1>;
template class WallCorners<2>;
template class WallCorners<3>;
} // namespace ActiveFlux::internal
