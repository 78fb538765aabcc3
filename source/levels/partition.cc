#include <active_flux/levels/partition.h>

namespace ActiveFlux::internal
{
template <int dim>
Partition<dim>::Partition(const Regions<dim> &cells, const Index<dim> &extent, const int n_ranks)
    : last_level(static_cast<int>(cells.size()) - 1), n_ranks(n_ranks), cuts(n_ranks)
{
  divide(cells, {}, extent, 0, n_ranks);
}

template <int dim>
int Partition<dim>::first_beyond(const Cut &cut, const int level) const
{
  return -(-cut.position >> (last_level - level));
}

template <int dim>
Region<dim> Partition<dim>::part(const Region<dim> &cells, const int level, const Cut &cut,
                                 const bool is_upper) const
{
  const int border = first_beyond(cut, level);
  return cells.clipped(cut.direction, is_upper ? border : 0,
                       is_upper ? Region<dim>::highest : border);
}

template <int dim>
void Partition<dim>::divide(const Regions<dim> &cells, Index<dim> begin, Index<dim> end,
                            const int first, const int last)
{
  if (last - first < 2)
    return;
  // A cut across x shortens the rows, so it is made only where that side is much the longest.
  const auto length = [&](const int d) { return (d == 0 ? 1 : 2) * (end[d] - begin[d]); };
  int d = 0;
  for (int other = 1; other < dim; ++other)
    d = length(other) >= length(d) ? other : d;

  // The cells in each plane are counted by their changes, so that a run costs nothing for its
  // length.
  std::vector<double> counts(end[d] - begin[d]);
  for (int level = 0; level <= last_level; ++level) {
    const int start = first_beyond({d, begin[d]}, level);
    std::vector<double> changes(first_beyond({d, end[d]}, level) - start + 1);
    for (const auto &run : cells[level].runs()) {
      const int i = run.first()[d] - start;
      const int weight = d == 0 ? 1 : run.length();
      changes[i] += weight;
      changes[i + run.length() / weight] -= weight;
    }
    std::partial_sum(changes.begin(), changes.end(), changes.begin());
    for (int i = 0; i + 1 < static_cast<int>(changes.size()); ++i)
      counts[((start + i) << (last_level - level)) - begin[d]] += changes[i];
  }

  const int middle = (first + last) / 2;
  double wanted =
      std::accumulate(counts.begin(), counts.end(), 0.) * (middle - first) / (last - first);
  Cut &cut = cuts[middle] = {d, begin[d]};
  for (auto count = counts.begin(); count != counts.end() && 0.5 * *count < wanted; ++count) {
    wanted -= *count;
    ++cut.position;
  }

  const auto half = [&](const bool is_upper) {
    Regions<dim> result;
    for (int level = 0; level <= last_level; ++level)
      result.push_back(part(cells[level], level, cut, is_upper));
    return result;
  };
  const int upper_end = std::exchange(end[d], cut.position);
  divide(half(false), begin, end, first, middle);
  begin[d] = std::exchange(end[d], upper_end);
  divide(half(true), begin, end, middle, last);
}

template <int dim>
int Partition<dim>::owner(const int level, const Index<dim> &cell) const
{
  int first = 0;
  for (int last = n_ranks; last - first > 1;) {
    const int middle = (first + last) / 2;
    (cell[cuts[middle].direction] >= first_beyond(cuts[middle], level) ? first : last) = middle;
  }
  return first;
}

template <int dim>
Region<dim> Partition<dim>::share(Region<dim> cells, const int level, const int rank) const
{
  for (int first = 0, last = n_ranks; last - first > 1;) {
    const int middle = (first + last) / 2;
    cells = part(cells, level, cuts[middle], rank >= middle);
    (rank >= middle ? first : last) = middle;
  }
  return cells;
}

template class Partition<1>;
template class Partition<2>;
template class Partition<3>;
} // namespace ActiveFlux::internal
