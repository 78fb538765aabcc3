#pragma once

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

/// The solver takes each cell as its vertices give it. These throw an InputError, on this rank,
/// where that would be wrong.
namespace ActiveFlux::internal
{
/// The mapping must neither move nor bend a cell.
template <int dim>
void require_straight_cells(const dealii::Triangulation<dim> &mesh,
                            const dealii::Mapping<dim> &mapping);

/// The flagged cells must have the same shape as their children or their parents together.
template <int dim>
void require_straight_refinement(const dealii::Triangulation<dim> &mesh);
} // namespace ActiveFlux::internal
