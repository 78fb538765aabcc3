#include <active_flux/base/exceptions.h>
#include <active_flux/grids/blocks/rows.h>

namespace ActiveFlux::internal
{
template <int dim>
Rows<dim>::Rows(Regions<dim> the_indices, const int halo) : indices(std::move(the_indices))
{
  // A pack may read a cache line before the first run, and two after the last.
  std::int64_t next = 2 * max_lanes - halo;
  for (const Region<dim> &level : indices) {
    std::vector<int> &list = offsets.emplace_back();
    list.reserve(level.runs().size());
    for (const auto &run : level.runs()) {
      list.push_back(static_cast<int>(next - run.first()[0]));
      next +=
          halo == 0 ? run.length() : padded(run.length() + std::max(0, max_lanes - 1 - 2 * halo));
    }
  }
  // With an odd number of lines, the kinds do not compete for the same sets of the caches.
  next = ((next / max_lanes + 3) | 1) * max_lanes;
  if (next > std::numeric_limits<int>::max() / n_kinds<dim>)
    throw InputError("a rank can hold at most 2^31 points and cells; use more ranks", "Mesh");
  plane = static_cast<int>(next);
}

template <int dim>
CellNodes<dim> Rows<dim>::nodes_of(const int level, const Index<dim> &cell) const
{
  CellNodes<dim> nodes = {{}, plane};
  for (int row = 0; row < n_kinds<dim> / 2; ++row) {
    Site<dim> corner = {level, 0, cell};
    for (int d = 1; d < dim; ++d)
      corner.index[d] += extends(2 * row, d) ? 1 : 0;
    nodes.corners[row] = slot(corner);
  }
  return nodes;
}

template class Rows<1>;
template class Rows<2>;
template class Rows<3>;
} // namespace ActiveFlux::internal
