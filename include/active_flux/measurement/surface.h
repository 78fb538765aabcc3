#pragma once

#include <active_flux/measurement/solution.h>

namespace ActiveFlux::internal
{
/// The boundary id of each side of a cell of the layout, unless that lies within the mesh. Only a
/// box has ids on periodic sides.
template <int dim>
using SideIds = std::array<std::optional<unsigned int>, std::size_t{2} * dim>;

template <int dim>
SideIds<dim> boundary_ids_of(const Layout<dim> &layout, std::size_t cell);

/// The faces with one boundary id. All ranks must take part in each call.
template <int dim>
class Surface
{
public:
  /// Throws an InputError if there are no such faces, if they are periodic, or if the law has no
  /// vector.
  Surface(const Layout<dim> &layout, const ConservationLaw<dim> &law,
          const Boundaries<dim> &boundaries, unsigned int id);

  /// The integral of the pressure times the outward normal, by the rule that gives the fluxes. For
  /// a law without a pressure, that of the flux of its first vector, which is the same at a wall.
  Position<dim> force(const Solution<dim> &solution) const;

private:
  struct Face
  {
    std::size_t cell;
    int side;
    std::array<Values<dim>, n_nodes<dim - 1>> weights;
  };

  std::vector<Face> faces;
  bool has_pressure;
  int momentum;
};
} // namespace ActiveFlux::internal
