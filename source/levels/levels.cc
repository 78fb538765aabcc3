#include <active_flux/levels/levels.h>

namespace ActiveFlux::internal
{
namespace
{
/// No rank holds a cell that lies further beyond a periodic side.
constexpr int widest_halo = 4;
} // namespace

template <int dim>
Levels<dim>::Levels(const Index<dim> &n_coarse_cells, const Periodic &periodic,
                    Regions<dim> refined_cells, const int n_ranks)
    : periodic(periodic), refined(std::move(refined_cells)), n_coarse_cells(n_coarse_cells),
      present_around(1)
{
  for (int level = 0; level + 1 < size(); ++level) {
    refined_around.push_back(repeated(refined[level], level, widest_halo));
    present_around.push_back(refined_around.back().children());
  }
  refined_around.emplace_back();
  if (n_ranks > 1) {
    Regions<dim> all;
    for (int level = 0; level < size(); ++level)
      all.push_back(leaves(level));
    partition = {all, extent(size() - 1), n_ranks};
  }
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
std::size_t Levels<dim>::n_leaves_with(const Regions<dim> &other) const
{
  std::size_t count = product(n_coarse_cells);
  for (const Region<dim> &cells : other)
    count += (n_kinds<dim> - 1) * cells.size();
  return count;
}

template <int dim>
bool Levels<dim>::is_nested() const
{
  for (int level = 1; level + 1 < size(); ++level)
    if (!(grown(refined[level].parents(), level - 1, 1) - refined[level - 1]).empty())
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
Region<dim> Levels<dim>::grown(const Region<dim> &cells, const int level, const int layers) const
{
  return repeated(cells, level, layers).dilated(layers).clipped({}, extent(level));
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
auto Levels<dim>::find_cell_at(const Site<dim> &site, const Condition &condition) const
    -> std::optional<Original>
{
  const Index<dim> n = extent(site.level);
  for (int below = 0; below < n_kinds<dim>; ++below) {
    Original found = {site, {}};
    bool exists = (below & site.kind) == 0;
    for (int d = 0; d < dim && exists; ++d) {
      const int step = extends(below, d) ? 1 : 0;
      int &i = found.leaf[d] = site.index[d] - step;
      if (i < 0 || i >= n[d]) {
        exists = periodic[d];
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
auto Levels<dim>::original_of(Site<dim> site) const -> Original
{
  const auto is_refined = [&](const Index<dim> &cell) {
    return refined_around[site.level].contains(cell);
  };
  while (site.level + 1 < size() && find_cell_at(site, is_refined))
    site = site.finer();
  const auto is_present = [&](const Index<dim> &cell) {
    return site.level == 0 || present_around[site.level].contains(cell);
  };
  return find_cell_at(site, is_present).value();
}

template class Levels<1>;
template class Levels<2>;
template class Levels<3>;
} // namespace ActiveFlux::internal
