#include <active_flux/base/exceptions.h>
#include <active_flux/base/for_each_item.h>
#include <active_flux/grids/blocks/block_storage.h>
#include <active_flux/numerics/subdivision.h>

namespace ActiveFlux::internal
{
namespace
{
constexpr std::size_t faces_per_task = 1024;

template <int dim>
std::shared_ptr<const Levels<dim>> levels_of(const Topology<dim> &topology,
                                             const BoxSides<dim> &sides)
{
  const Index<dim> extent = topology.box->extent(cell_kind<dim>);
  if (*std::max_element(extent.begin(), extent.end()) >= Region<dim>::highest)
    throw InputError(
        text("a box must have fewer than ", Region<dim>::highest, " cells along a side"), "Mesh");
  if (!topology.levels)
    return std::make_shared<Levels<dim>>(extent, sides.periodic);

  for (int d = 0; d < dim; ++d)
    if (topology.levels->periodic[d] != sides.periodic[d])
      throw mismatched_periodicity(topology.box->boundary_ids[2 * d][0], sides.periodic[d]);
  return topology.levels;
}

/// The indices of all lanes of the blocks that cover some runs.
template <int dim>
Region<dim> whole_blocks(const Region<dim> &swept)
{
  Region<dim> result;
  for (const auto &run : swept.runs())
    result.append({run.begin, run.begin + padded(run.length())});
  return result;
}
} // namespace

template <int dim>
BlockStorage<dim>::BlockStorage(const Layout<dim> &layout, const BoxSides<dim> &sides,
                                const int n_components, const int order, const Walls walls)
    : BoxStorage<dim>(layout, levels_of(*layout.topology, sides))
{
  // The operators of 1D reach further than a stage of flux splitting.
  const int halo = dim == 1 || order == 6 ? 2 : 1;
  const Regions<dim> &cells = this->own[cell_kind<dim>];
  // The runs of levels are short, so that aligning them would waste more than it gains.
  const bool is_dense = this->levels->size() > 1;
  Regions<dim> near;
  Regions<dim> read;
  for (const Region<dim> &level : cells) {
    near.push_back(level.dilated(halo));
    const Region<dim> swept = swept_indices(level);
    read.push_back(swept.dilated(halo));
    if (is_dense)
      read.back() = read.back() | whole_blocks(swept);
  }
  this->hold(near, read, is_dense ? 0 : halo);
  loops = make_blocks(this->box, sides, walls, order, cells, this->rows, halo);
  for (int level = 0; level < this->levels->size(); ++level)
    sides.list(level, cells[level], halo, this->rows, order, this->boundary);
  if (this->levels->size() > 1)
    list_split_faces();
  list_coarse_ghosts();
  this->centres = BoxStorage<dim>::allocate(Base::Places::cells, n_components);
  if (order == 6)
    loops.wide_cells = BoxStorage<dim>::allocate(Base::Places::cells, 1);
}

template <int dim>
void BlockStorage<dim>::list_split_faces()
{
  const Levels<dim> &levels = *this->levels;
  std::vector<std::pair<Site<dim>, int>> ghosts;
  for (int level = 0; level + 1 < levels.size(); ++level)
    for (int d = 0; d < dim; ++d) {
      const int kind = face_kind<dim>(d);
      const Region<dim> faces = this->own[cell_kind<dim>][level].closure(kind);
      levels.refined_among(faces, level, kind).for_each([&](const Index<dim> &index) {
        const Site<dim> face = {level, kind, index};
        SplitFace &entry = split_faces.emplace_back(SplitFace{this->rows.slot(face), {}});
        for (int part = 0; part < n_kinds<dim> / 2; ++part) {
          Site<dim> site = face.finer();
          for (int l = 0; l < dim - 1; ++l)
            site = site.along(side_direction(2 * d, l), extends(part, l) ? 1 : -1);
          entry.parts[part] = this->rows.slot(site);
          if (!this->own[kind][level + 1].contains(site.index))
            ghosts.emplace_back(site, entry.parts[part]);
        }
      });
    }
  face_halo = this->connect_originals(ghosts);
  std::sort(split_faces.begin(), split_faces.end(),
            [](const SplitFace &a, const SplitFace &b) { return a.slot < b.slot; });
}

template <int dim>
auto BlockStorage<dim>::faces_of(const std::size_t cell, const int side) const
    -> std::vector<typename Base::CellFace>
{
  Site<dim> site = site_of(this->layout, this->layout.n_points() + cell);
  site.kind = face_kind<dim>(side / 2);
  const double area = (side % 2 == 0 ? -1. : 1.) * this->box.measure(site);
  const int slot = this->slots_of_cell(cell)[midpoint_node<dim>(side)];

  const auto split = std::partition_point(split_faces.begin(), split_faces.end(),
                                          [&](const SplitFace &face) { return face.slot < slot; });
  if (split == split_faces.end() || split->slot != slot)
    return {{slot, area}};
  std::vector<typename Base::CellFace> faces(split->parts.size());
  for (std::size_t i = 0; i < faces.size(); ++i)
    faces[i] = {split->parts[i], area / static_cast<double>(faces.size())};
  return faces;
}

template <int dim>
void BlockStorage<dim>::list_coarse_ghosts()
{
  constexpr int centre = centre_node<dim>;
  for (const LevelGhosts<dim> &level : this->level_ghosts)
    for (const auto &parent : level.parents)
      for (int t = parent.first_cell; t < parent.end && parent.is_leaf; ++t) {
        const auto &target = level.targets[t];
        auto &ghost = this->coarse_ghosts.emplace_back();
        ghost.slot = target.slot;
        ghost.parent = parent.nodes[centre];
        for (int d = 0; d < dim; ++d) {
          const int step =
              extends(child_with<dim>(target.subnode), d) ? node_stride(d) : -node_stride(d);
          ghost.near[d] = parent.nodes[centre + step];
          ghost.far[d] = parent.nodes[centre - step];
        }
      }
}

template <int dim>
void BlockStorage<dim>::join_faces(const Array &fluxes) const
{
  face_halo.fill(fluxes);
  for_each_item(split_faces, faces_per_task, [fluxes](const SplitFace &face) {
    for (int c = 0; c < fluxes.n_components; ++c)
      fluxes(face.slot, c) = mean_of(fluxes, face.parts, c);
  });
}

template <int dim>
void BlockStorage<dim>::join_corrections(const Array &fluxes, const Array &safe,
                                         const Array &cancelled) const
{
  join_faces(fluxes);
  join_faces(safe);
  for_each_item(split_faces, faces_per_task, [=](const SplitFace &face) {
    double positive = 0.;
    double negative = 0.;
    for (const int part : face.parts) {
      positive += std::max(fluxes(part, 0) - safe(part, 0), 0.);
      negative += std::max(safe(part, 0) - fluxes(part, 0), 0.);
    }
    cancelled(face.slot, 0) = std::min(positive, negative) / static_cast<double>(face.parts.size());
  });
}

template class BlockStorage<1>;
template class BlockStorage<2>;
template class BlockStorage<3>;
} // namespace ActiveFlux::internal
