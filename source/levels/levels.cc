#include <active_flux/levels/levels.h>

namespace ActiveFlux::internal
{
namespace
{
/// No rank holds a cell that lies further beyond a periodic side.
constexpr int widest_halo = 4;

/// The largest cells that consist of the `leaves` alone. They are far fewer than those.
template <int dim>
Regions<dim> merged(Regions<dim> leaves)
{
  for (std::size_t level = leaves.size() - 1; level > 0; --level) {
    const Region<dim> parents = leaves[level].parents();
    const Region<dim> whole = parents - (parents.children() - leaves[level]).parents();
    leaves[level - 1] = leaves[level - 1] | whole;
    leaves[level] = leaves[level] - whole.children();
  }
  return leaves;
}

/// Calls `f(rank, number of the region, run)` for the regions of all ranks.
template <int dim, class Function>
void for_each_run_of_all(const Regions<dim> &own, const Communicator &ranks, const Function &f)
{
  std::vector<double> numbers;
  for (std::size_t r = 0; r < own.size(); ++r)
    for (const auto &run : own[r].runs()) {
      const Index<dim> first = run.first();
      numbers.insert(numbers.end(), {1. * ranks.rank, 1. * r, 1. * run.length()});
      numbers.insert(numbers.end(), first.begin(), first.end());
    }
  numbers = ranks.concatenate(std::move(numbers));

  for (auto row = numbers.begin(); row != numbers.end(); row += 3 + dim) {
    Index<dim> first;
    std::copy_n(row + 3, dim, first.begin());
    f(static_cast<int>(row[0]), static_cast<std::size_t>(row[1]),
      Region<dim>::run_from(first, static_cast<int>(row[2])));
  }
}
} // namespace

std::string against_length(const double n_cells)
{
  constexpr int most = 1 << 16;
  return n_cells > most
             ? "the finest level has more than " + std::to_string(most) + " cells along a side"
             : "";
}

template <int dim>
Levels<dim>::Levels(const Index<dim> &n_coarse_cells, const Periodic &periodic)
    : periodic(periodic), n_coarse_cells(n_coarse_cells), refined_around(1), present_around(1)
{}

template <int dim>
Levels<dim>::Levels(const Index<dim> &n_coarse_cells, const Periodic &periodic,
                    const Regions<dim> &own_leaves, const Communicator &ranks)
    : periodic(periodic), n_coarse_cells(n_coarse_cells), present_around(1),
      owners(own_leaves.size())
{
  Regions<dim> own_refined(own_leaves.size());
  for (std::size_t level = own_leaves.size() - 1; level > 0; --level)
    own_refined[level - 1] = (own_leaves[level] | own_refined[level]).parents();
  std::vector<std::vector<typename Region<dim>::Run>> refined(own_leaves.size());
  for_each_run_of_all(own_refined, ranks, [&](int, const std::size_t level, const auto &run) {
    refined[level].push_back(run);
  });

  // A ghost needs all the leaves in it, so the periodic copies reach as far on each level.
  for (int level = 0; level < static_cast<int>(refined.size()); ++level) {
    refined_around.push_back(
        repeated(Region<dim>(std::move(refined[level])), level, std::max(widest_halo, 1 << level)));
    present_around.push_back(refined_around.back().children());
  }

  if (ranks.size > 1)
    for_each_run_of_all(merged(own_leaves), ranks,
                        [&](const int rank, const std::size_t level, const auto &run) {
                          owners[level].push_back({run, rank});
                        });
  for (std::vector<OwnedRun> &list : owners)
    std::sort(list.begin(), list.end(),
              [](const OwnedRun &a, const OwnedRun &b) { return a.cells.begin < b.cells.begin; });
}

template <int dim>
Index<dim> Levels<dim>::extent(const int level) const
{
  Index<dim> result = n_coarse_cells;
  for (int &n : result)
    n <<= level;
  return result;
}

template <int dim>
Region<dim> Levels<dim>::present(const int level) const
{
  return level == 0 ? Region<dim>({}, n_coarse_cells)
                    : present_around[level].clipped({}, extent(level));
}

template <int dim>
Region<dim> Levels<dim>::leaves(const int level) const
{
  return present(level) - refined_around[level];
}

template <int dim>
int Levels<dim>::owner(int level, Index<dim> leaf) const
{
  for (; level >= 0 && !owners.empty(); --level) {
    const auto key = Region<dim>::run_from(leaf, 1).begin;
    const auto run = std::partition_point(owners[level].begin(), owners[level].end(),
                                          [&](const OwnedRun &r) { return r.cells.end <= key; });
    if (run != owners[level].end() && run->cells.begin <= key)
      return run->rank;
    for (int &i : leaf)
      i /= 2;
  }
  return 0;
}

template <int dim>
bool Levels<dim>::is_balanced() const
{
  for (int level = 1; level + 1 < size(); ++level)
    for (int d = 0; d < dim; ++d)
      if (periodic[d] && !(refined_around[level].widened(d, 1, 1).clipped({}, extent(level)) -
                           present_around[level])
                              .empty())
        return false;
  return true;
}

template <int dim>
Region<dim> Levels<dim>::repeated(Region<dim> cells, const int level, const int margin) const
{
  for (int d = 0; d < dim; ++d)
    for (int n = extent(level)[d], done = 0; periodic[d] && done < margin; done += n)
      cells = cells | cells.clipped(d, 0, margin).shifted(d, n) |
              cells.clipped(d, n - margin, n).shifted(d, -n);
  return cells;
}

template <int dim>
Region<dim> Levels<dim>::inside(const Region<dim> &cells, const int level) const
{
  Index<dim> begin;
  Index<dim> end = extent(level);
  for (int d = 0; d < dim; ++d) {
    begin[d] = periodic[d] ? -widest_halo : 0;
    end[d] -= begin[d];
  }
  return cells.clipped(begin, end);
}

template <int dim>
Region<dim> Levels<dim>::refined_among(const Region<dim> &places, const int level,
                                       const int kind) const
{
  return places & refined_around[level].closure(kind);
}

template <int dim>
Region<dim> Levels<dim>::present_among(const Region<dim> &places, const int level,
                                       const int kind) const
{
  return level == 0 ? places : places & present_around[level].closure(kind);
}

template <int dim>
bool Levels<dim>::is_on_seam(const Site<dim> &site) const
{
  for (int d = 0; d < dim; ++d)
    if (periodic[d] && (site.index[d] < (extends(site.kind, d) ? 0 : 1) ||
                        site.index[d] >= n_coarse_cells[d] << site.level))
      return true;
  return false;
}

template <int dim>
template <class Condition>
auto Levels<dim>::find_cell_at(const Site<dim> &site, const Periodic &wraps,
                               const Condition &condition) const -> std::optional<Original>
{
  const Index<dim> n = extent(site.level);
  for (int below = 0; below < n_kinds<dim>; ++below) {
    Original found = {site, {}};
    bool exists = (below & site.kind) == 0;
    for (int d = 0; d < dim && exists; ++d) {
      const int step = extends(below, d) ? 1 : 0;
      int &i = found.leaf[d] = site.index[d] - step;
      if (i < 0 || i >= n[d]) {
        exists = wraps[d];
        i = (i % n[d] + n[d]) % n[d];
      }
      found.site.index[d] = i + step;
    }
    if (exists && condition(found.leaf))
      return found;
  }
  return std::nullopt;
}

template <int dim>
bool Levels<dim>::is_refined_at(const Site<dim> &site) const
{
  return site.level + 1 < size() && find_cell_at(site, periodic, [&](const Index<dim> &cell) {
           return refined_around[site.level].contains(cell);
         });
}

template <int dim>
auto Levels<dim>::first_leaf_at(const Site<dim> &site, const Periodic &wraps) const -> Original
{
  const auto is_present = [&](const Index<dim> &cell) {
    return site.level == 0 || present_around[site.level].contains(cell);
  };
  return find_cell_at(site, wraps, is_present).value();
}

template <int dim>
auto Levels<dim>::original_of(Site<dim> site) const -> Original
{
  while (is_refined_at(site))
    site = site.finer();
  return first_leaf_at(site, periodic);
}

template <int dim>
auto Levels<dim>::place_for(const Site<dim> &node) const -> Original
{
  return is_refined_at(node) ? original_of(node) : first_leaf_at(node, {});
}

template class Levels<1>;
template class Levels<2>;
template class Levels<3>;
} // namespace ActiveFlux::internal
