#pragma once

#include <active_flux/physics/gravity/potential_hooks.h>
#include <active_flux/physics/water/open_shore.h>
#include <active_flux/physics/water/shallow_cells.h>

namespace ActiveFlux::internal
{
template <int dim>
struct ShoreArrays : PotentialArrays
{
  Array shore;  ///< One in the shallow cells, and at their points; else zero.
  Array tilts;  ///< Of the cells; see Tilt.
  Array levels; ///< Of the cells of a box with levels; a ghost has that of the true cells there.

  /// One in the shallow cells and beside them. The fluxes for smooth flow would make a lake
  /// unstable at the boundary there.
  Array near_shore;

  /// The thrust at the prescribed faces of shallow cells, by the numbers of those faces.
  std::vector<double> outer_thrusts;

  IdlePlaces<dim> dry_land;

  explicit ShoreArrays(const Workspace<dim> &work)
      : PotentialArrays(work), outer_thrusts(work.proposed.size())
  {
    using Places = typename GridStorage<dim>::Places;
    GridStorage<dim> &grid = *work.grid;
    shore = grid.allocate(Places::all, 1);
    tilts = grid.allocate(Places::cells, 1);
    levels = grid.allocate(Places::cells, 1);
    near_shore = grid.allocate(Places::cells, 1);
  }
};

/// The first part of ShoreHooks. It finds the dry land, the shallow cells and their tilts.
template <class Law, class Grid>
class ShallowCellHooks : public PotentialHooks<Law, Grid>
{
  using Base = PotentialHooks<Law, Grid>;

protected:
  using Base::grid, Base::work, Base::stage, Base::u, Base::given;
  using typename Base::Number;
  using Numbers = typename Grid::Numbers;
  static constexpr int dim = Grid::dimension;

public:
  static constexpr bool owns_cells = true;

  ShallowCellHooks(const Law &law, const Grid &grid, Workspace<dim> &work, const Stage &stage)
      : Base(law, grid, work, stage), shore(arrays(work).shore), tilts(arrays(work).tilts)
  {}

  static void allocate(Workspace<dim> &work, const Scheme & /*scheme*/)
  {
    work.module_arrays = std::make_unique<ShoreArrays<dim>>(work);
  }

  static Range prepare_fields(const Law &law, const Grid &grid, Workspace<dim> &work)
  {
    if constexpr (Grid::is_block) {
      grid.for_each_cell([levels = Numbers(arrays(work).levels)](const auto &cell) {
        levels.set(cell, Number(1. * cell.level));
      });
      work.share_cell_numbers(arrays(work).levels);
    }
    const Range rates = Base::prepare_fields(law, grid, work);
    roughen_outlets(law.gravity, work, arrays(work).relief);
    return rates;
  }

  /// Dry land is skipped, unless a source may wet it. Where water waits beyond a prescribed side,
  /// the cell beyond shows that.
  static Grid part_to_visit(const Grid &grid, Workspace<dim> &work, const Stage &stage)
  {
    IdlePlaces<dim> &dry_land = arrays(work).dry_land;
    if (work.equation.has_source || !stage.is_limited) {
      dry_land.wake_all();
      return grid;
    }
    for (const PrescribedFace<dim> &face : work.boundary->prescribed_faces)
      stage.old_values(face.cells.exterior_cell, 0) = stage.prescribed_during(face.number, 0);
    const typename Grid::Component depth(stage.old_values.component(0));
    return grid.without_idle(dry_land,
                             [depth](const auto &place) { return depth[place] == Number(0.); });
  }

  /// Marks the shallow cells. They count as trouble.
  void begin_stage() const
  {
    if (!stage.is_sensed)
      return;
    if (arrays(work).dry_land.skips_any())
      set_flag(work.has_troubled_faces);
    grid.for_each_cell([*this](const auto &cell, const Mask<Number> &in_use) {
      auto is_owned =
          is_shallow(this->law.gravity * this->u.old_values[cell][0], this->relief[cell]);
      // On a flat bed, a cell that has just got wet would count as deep while its points are dry.
      this->grid.for_each_side(cell, [&](const auto &side) {
        is_owned = is_owned || (abs(side.weight) > Number(0.) &&
                                this->u.old_values[side.face][0] == Number(0.));
      });
      shore.set(cell, select(is_owned, Number(1.), Number(0.)));
      if (any(in_use && is_owned))
        set_flag(this->work.has_troubled_faces);
    });
    work.share_cell_numbers(arrays(work).shore);
  }

  template <class Place>
  Mask<Number> owns(const Place &cell) const
  {
    return shore[cell] > Number(0.);
  }

  /// On other grids, a hanging node takes what is proposed for its neighbours.
  template <class Place>
  bool owns_all([[maybe_unused]] const Place &point) const
  {
    Mask<Number> is_owned(false);
    if constexpr (Grid::is_block)
      point.for_each_cell([&](const Place &cell) { is_owned = is_owned || this->owns(cell); });
    return stage.is_limited && all(is_owned);
  }

  Array own_points() const { return arrays(work).shore; }

  void before_flux_limiter() const
  {
    work.boundary->copy_cells(stage.old_values.component(0));
    grid.for_each_cell([*this](const auto &cell) { this->look_around(cell); });
    work.share_cell_numbers(arrays(work).tilts);
  }

protected:
  static ShoreArrays<dim> &arrays(const Workspace<dim> &work)
  {
    return static_cast<ShoreArrays<dim> &>(*work.module_arrays);
  }

  template <class Face>
  Mask<Number> is_at_shore(const Face &face) const
  {
    return owns(face.cells[0]) || owns(face.cells[1]);
  }

  Numbers shore, tilts;

private:
  /// Finds the tilt of a cell, and whether it is near a shore.
  template <class Place>
  void look_around(const Place &cell) const
  {
    auto is_near = owns(cell);
    Tilt<Number> tilt(u.old_values[cell][0]);
    const Number bed = given[cell][0];
    grid.for_each_side(cell, [&](const auto &side) {
      auto counts = abs(side.weight) > Number(0.);
      is_near = is_near || (counts && this->owns(side.neighbour));
      // The mean surface of finer cells is that of no lake if some of them are dry.
      if (const Numbers levels(arrays(work).levels); this->has_levels)
        counts = counts && levels[side.neighbour] <= levels[cell];
      tilt.add(counts, u.old_values[side.neighbour][0], given[side.neighbour][0] - bed,
               given[side.face][0] - bed);
    });
    tilts.set(cell, tilt.value());
    Numbers(arrays(work).near_shore).set(cell, select(is_near, Number(1.), Number(0.)));
  }
};
} // namespace ActiveFlux::internal
