#include <active_flux/levels/levels.h>

namespace ActiveFlux::internal
{
namespace
{
/// A place belongs to the rank of the first leaf at it, in the order of `Levels::original_of`.
/// `others` are the leaves of other ranks.
template <int dim>
Region<dim> claimed_places(const Region<dim> &own, const Region<dim> &others, const int kind)
{
  const auto places_above = [](Region<dim> cells, const int below) {
    for (int d = 0; d < dim; ++d)
      if (extends(below, d))
        cells = cells.shifted(d, 1);
    return cells;
  };
  if (others.empty())
    return own.closure(kind);
  Region<dim> claimed;
  for (int below = cell_kind<dim>; below >= 0; --below)
    if ((below & kind) == 0)
      claimed = (claimed - places_above(others, below)) | places_above(own, below);
  return claimed;
}
} // namespace

template <int dim>
Layout<dim> lay_out(const Layout<dim> &other, std::shared_ptr<const Levels<dim>> the_levels)
{
  const auto topology = std::make_shared<Topology<dim>>();
  const Communicator &ranks = topology->ranks = other.topology->ranks;
  const Levels<dim> &levels = *(topology->levels = std::move(the_levels));
  topology->lower = other.topology->lower;
  topology->upper = other.topology->upper;
  Box<dim> &box = topology->box.emplace(*other.topology->box);
  box.n_levels = levels.size();
  box.count_places();

  Regions<dim> own;
  Regions<dim> neighbours;
  for (int level = 0; level < levels.size(); ++level) {
    const Region<dim> leaves = levels.leaves(level);
    own.push_back(levels.partition.share(leaves, level, ranks.rank));
    neighbours.push_back(ranks.size == 1 ? Region<dim>()
                                         : (own.back().dilated(1) & leaves) - own.back());
    if (!leaves.empty())
      topology->shortest_edge = std::ldexp(box.shortest_edge(), -level);
  }
  topology->cfl_length = topology->shortest_edge / dim;

  Layout<dim> layout;
  layout.n_components = other.n_components;
  layout.means = other.means;
  layout.topology = topology;
  for (int kind = 0; kind < n_kinds<dim>; ++kind)
    for (int level = 0; level < levels.size(); ++level) {
      Region<dim> places = claimed_places(own[level], neighbours[level], kind);
      places = places - levels.refined_among(places, level, kind);
      for (const auto &run : places.runs()) {
        const std::size_t first = box.number({level, kind, run.first()});
        topology->share.append(first, first + run.length());
      }
      if (kind == cell_kind<dim>)
        layout.volumes.resize(layout.n_cells() + places.size(), box.measure({level, kind, {}}));
      else
        layout.n_owned_points += places.size();
    }
  topology->ownership = {ranks, layout.n_points(), layout.n_cells(), layout.n_components};
  topology->n_cells = levels.n_leaves();
  topology->n_points = static_cast<std::size_t>(ranks.sum(static_cast<double>(layout.n_points())));
  return layout;
}

template <int dim>
std::array<Regions<dim>, n_kinds<dim>> own_places(const Layout<dim> &layout)
{
  const Box<dim> &box = *layout.topology->box;
  std::array<Regions<dim>, n_kinds<dim>> places;
  places.fill(Regions<dim>(box.n_levels));
  layout.topology->share.for_each_run(
      box, [&](const Site<dim> &first, const int length, std::size_t) {
        places[first.kind][first.level].append(Region<dim>::run_from(first.index, length));
      });
  return places;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Layout<dim> lay_out(const Layout<dim> &, std::shared_ptr<const Levels<(dim)>>);         \
  template std::array<Regions<dim>, n_kinds<(dim)>> own_places(const Layout<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
