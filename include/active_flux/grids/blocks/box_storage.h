#pragma once

#include <active_flux/grids/blocks/level_ghosts.h>
#include <active_flux/grids/storage.h>

namespace ActiveFlux::internal
{
/// Arrays for the places that a rank owns in a box, and for the cells around them. Those are
/// ghosts: they belong to other ranks, lie beyond a periodic side, or are no leaves. An array holds
/// one component after the other. All ranks take part in the construction.
template <int dim>
class BoxStorage : public GridStorage<dim>
{
  using Base = GridStorage<dim>;

public:
  Array allocate(typename Base::Places places, int n_components) override;
  Array centres_of(const Array & /*values*/) const override { return centres; }
  Array allocate_centres(const Array &values) override;
  typename Base::CellSlots slots_of_cell(std::size_t cell) const override;

  void share_cells(const Array &values) const override;
  void share_centres(const Array &values, const Array &centres) const override;

  Rows<dim> rows;
  std::vector<LevelGhosts<dim>> level_ghosts; ///< For each level.

protected:
  /// `hold` is still to be called.
  BoxStorage(const Layout<dim> &layout, std::shared_ptr<const Levels<dim>> levels);

  /// Gives slots to the nodes of some cells, which include those of this rank, and to some `more`
  /// indices; see Rows for `halo`.
  void hold(const Regions<dim> &cells, const Regions<dim> &more, int halo);

  /// The halo that fills the slots of some sites with the values of their originals.
  typename Base::Halo connect_originals(const std::vector<std::pair<Site<dim>, int>> &ghosts) const;

  const Box<dim> &box;
  const std::shared_ptr<const Levels<dim>> levels;
  const std::array<Regions<dim>, n_kinds<dim>> own;
  Array centres;

private:
  /// Cells of the layout that follow each other along x.
  struct CellRun
  {
    std::size_t first;
    int length;
    CellNodes<dim> nodes;
  };

  void list_own_places();
  void list_ghosts(const Regions<dim> &cells);

  std::vector<CellRun> cell_runs;
};
} // namespace ActiveFlux::internal
