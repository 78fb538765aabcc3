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
void lay_out(const Regions<dim> &own, Layout<dim> &layout, Topology<dim> &topology)
{
  const Communicator &ranks = topology.ranks;
  const Levels<dim> &levels = *topology.levels;
  const Box<dim> &box = *topology.box;

  Regions<dim> neighbours(levels.size());
  for (int level = 0; level < levels.size() && ranks.size > 1; ++level)
    neighbours[level] = (own[level].dilated(1) & levels.leaves(level)) - own[level];

  for (int kind = 0; kind < n_kinds<dim>; ++kind)
    for (int level = 0; level < levels.size(); ++level) {
      Region<dim> places = claimed_places(own[level], neighbours[level], kind);
      places = places - levels.refined_among(places, level, kind);
      for (const auto &run : places.runs()) {
        const std::size_t first = box.number({level, kind, run.first()});
        topology.share.append(first, first + run.length());
      }
      if (kind == cell_kind<dim>)
        layout.volumes.resize(layout.n_cells() + places.size(), box.measure({level, kind, {}}));
      else
        layout.n_owned_points += places.size();
    }
  topology.ownership = {ranks, layout.n_points() + layout.n_cells()};
  topology.n_points = static_cast<std::size_t>(ranks.sum(static_cast<double>(layout.n_points())));
}

// Without levels, the owners are those of deal.II's degrees of freedom, and unknown here.
template <int dim>
std::vector<GhostExchange::Ghost> find_remote(const Topology<dim> &topology,
                                              std::vector<RemotePlace> remote)
{
  std::sort(remote.begin(), remote.end(), [](const RemotePlace &a, const RemotePlace &b) {
    return std::tie(a.owner, a.number) < std::tie(b.owner, b.number);
  });
  std::vector<GhostExchange::Ghost> ghosts; // At first with their indices among the `numbers`.
  std::vector<std::size_t> numbers;
  Communicator::Messages questions;
  for (const auto &[number, owner, slot] : remote) {
    if (numbers.empty() || numbers.back() != number) {
      numbers.push_back(number);
      questions[owner].push_back(static_cast<double>(number));
    }
    ghosts.push_back({numbers.size() - 1, slot});
  }

  const std::size_t first_owned = topology.ownership.first_owned;
  std::vector<std::size_t> places;
  if (topology.levels) {
    Communicator::Messages answers = topology.ranks.exchange(std::move(questions));
    for (auto &[rank, list] : answers)
      for (double &x : list)
        x = static_cast<double>(first_owned +
                                topology.share.place_of(static_cast<std::size_t>(x)).value());
    for (const auto &[rank, list] : topology.ranks.exchange(std::move(answers)))
      places.insert(places.end(), list.begin(), list.end());
  } else {
    places = find_places(topology.ranks, topology.box->n_places(), first_owned,
                         topology.share.ranges, numbers);
  }
  for (GhostExchange::Ghost &ghost : ghosts)
    ghost.place = places[ghost.place];
  return ghosts;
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
  template void lay_out(const Regions<dim> &, Layout<dim> &, Topology<dim> &);                     \
  template std::vector<GhostExchange::Ghost> find_remote(const Topology<dim> &,                    \
                                                         std::vector<RemotePlace>);                \
  template std::array<Regions<dim>, n_kinds<(dim)>> own_places(const Layout<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
