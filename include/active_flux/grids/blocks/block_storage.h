#pragma once

#include <active_flux/grids/blocks/blocks.h>
#include <active_flux/grids/blocks/box_storage.h>
#include <active_flux/grids/blocks/sides.h>

namespace ActiveFlux::internal
{
/// The storage of a BlockGrid: the cells of this rank in a box, and a halo around those of each
/// level.
template <int dim>
class BlockStorage : public BoxStorage<dim>
{
  using Base = GridStorage<dim>;

public:
  /// `centres_of` serves arrays of `n_components`. Throws an InputError if only one of two opposite
  /// sides is periodic.
  BlockStorage(const Layout<dim> &layout, const Boundaries<dim> &boundaries, int n_components,
               int order, Walls walls)
      : BlockStorage(layout, BoxSides<dim>(*layout.topology->box, boundaries), n_components, order,
                     walls)
  {}

  const Blocks<dim> *blocks() const override { return &loops; }
  std::vector<typename Base::CellFace> faces_of(std::size_t cell, int side) const override;
  void join_faces(const Array &fluxes) const override;
  void join_corrections(const Array &fluxes, const Array &safe,
                        const Array &cancelled) const override;

private:
  BlockStorage(const Layout<dim> &layout, const BoxSides<dim> &sides, int n_components, int order,
               Walls walls);

  void list_split_faces();
  void list_coarse_ghosts();

  /// A face of a leaf, and those of the finer leaves beyond it.
  struct SplitFace
  {
    int slot;
    std::array<int, n_kinds<dim> / 2> parts;
  };

  Blocks<dim> loops;
  std::vector<SplitFace> split_faces; ///< Sorted by their slots.
  typename Base::Halo face_halo;
};

/// The indices that the loops over some cells pass: those of their vertices, and the gaps between
/// runs that are too short to keep their packs apart.
template <int dim>
Region<dim> swept_indices(const Region<dim> &cells)
{
  return cells.closure(0).widened(0, 0, max_lanes - 2).widened(0, 0, 2 - max_lanes);
}

/// The loops over the `cells` of a box, whose rows have a `halo` around their `swept_indices`.
template <int dim>
Blocks<dim> make_blocks(const Box<dim> &box, const BoxSides<dim> &sides, Walls walls, int order,
                        const Regions<dim> &cells, const Rows<dim> &rows, int halo);
} // namespace ActiveFlux::internal
