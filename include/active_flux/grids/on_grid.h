#pragma once

#include <active_flux/grids/blocks/block_grid.h>
#include <active_flux/grids/tables/table_grid.h>

namespace ActiveFlux::internal
{
/// Calls `f` with the grid of a storage, for states of `n` components.
template <int n, class Number, int dim, class Function>
void on_grid(const GridStorage<dim> &storage, const Function &f)
{
  if (const Blocks<dim> *blocks = storage.blocks())
    return f(BlockGrid<dim, n, Number>(*blocks));
  f(TableGrid<dim, n, Number>(static_cast<const Tables<dim> &>(storage)));
}
} // namespace ActiveFlux::internal
