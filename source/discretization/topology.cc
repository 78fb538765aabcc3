#include <active_flux/discretization/topology.h>

namespace ActiveFlux::internal
{
Ownership::Ownership(const Communicator &ranks, const std::size_t n_own_points,
                     const std::size_t n_own_cells, const int n_components)
    : rank(ranks.rank), n_components(n_components), first_places{0}
{
  const std::vector<double> counts =
      ranks.concatenate({static_cast<double>(n_own_points), static_cast<double>(n_own_cells)});
  for (std::size_t i = 0; i < counts.size(); i += 2) {
    n_points.push_back(static_cast<std::size_t>(counts[i]));
    first_places.push_back(first_places.back() +
                           static_cast<std::size_t>(counts[i] + counts[i + 1]));
  }
}

std::size_t Ownership::owner(const std::size_t place) const
{
  return std::upper_bound(first_places.begin(), first_places.end(), place) - first_places.begin() -
         1;
}

std::size_t Ownership::entry(const std::size_t place, const int c) const
{
  const std::size_t r = owner(place);
  const std::size_t first_cell = first_places[r] + n_points[r];
  return place < first_cell
             ? n_components * first_places[r] + c * n_points[r] + (place - first_places[r])
             : n_components * first_cell + c * (first_places[r + 1] - first_cell) +
                   (place - first_cell);
}

std::size_t Ownership::place(const std::size_t entry) const
{
  const std::size_t r = owner(entry / n_components);
  const std::size_t local = entry - n_components * first_places[r];
  return first_places[r] + (local < n_points[r] ? local : local - (n_components - 1) * n_points[r]);
}
} // namespace ActiveFlux::internal
