#pragma once

#include <active_flux/grids/blocks/block.h>
#include <active_flux/grids/storage.h>

namespace ActiveFlux::internal
{
template <int dim>
class BoxSides;

/// The storage of a box: the blocks of this rank, one after the other. The slot of a place is
/// `kind * plane + offset`, and an array holds one component after the other.
template <int dim>
class Blocks : public GridStorage<dim>
{
  using Base = GridStorage<dim>;

public:
  /// `centres_of` serves arrays of `n_components`. Throws an InputError if only one of two opposite
  /// sides is periodic.
  Blocks(const Layout<dim> &layout, const Boundaries<dim> &boundaries, int n_components, int order,
         Walls walls);

  Array allocate(typename Base::Places places, int n_components) override;
  Array centres_of(const Array & /*values*/) const override { return centres; }
  Array allocate_centres(const Array &values) override;
  typename Base::CellSlots slots_of_cell(std::size_t cell) const override;

  /// The indices of a few rows of a block, which a loop finishes while they are in the cache. They
  /// start with a whole pack.
  struct Strip
  {
    const Block<dim> *block;
    Index<dim> begin, end;
  };

  std::vector<Strip> strips;
  std::size_t strips_per_task = 1;
  int plane = 0;

  /// Along each direction, by the index plus `max_lanes`, so that any pack can read it.
  struct Axis
  {
    std::array<std::vector<double>, 2> coordinates; ///< Of the mesh lines, and half-way between.
    std::vector<double> widths, inverse_widths;

    /// On the mesh lines and half-way between: `inside` where a stencil of order 4 fits.
    std::array<std::vector<double>, 2> nearness;
  };

  /// What a place on an open side, or a cell beside one, has there.
  static constexpr double inside = 0., at_outflow = 1., at_other = 2.;

  std::array<Axis, dim> axes;
  const int order;
  Array wide_cells; ///< At order 6: one in the cells that have it, else zero.

private:
  void lay_out();
  void cut_into_strips();
  void measure_axes(const BoxSides<dim> &sides, Walls walls);
  void list_places(const BoxSides<dim> &sides);
  void connect_ghosts(const std::vector<GhostExchange::Ghost> &by_number);

  int slot(const Block<dim> &block, const int kind, const Index<dim> &index) const
  {
    return kind * plane + block.offset(index);
  }

  /// The block that answers for a place of this rank.
  const Block<dim> &home_of(int kind, const Index<dim> &index) const;

  const Box<dim> &box;
  const BoxShare &owned;
  std::vector<Block<dim>> blocks;
  Array centres;
};
} // namespace ActiveFlux::internal
