#pragma once

#include <active_flux/simulation/mesh/mappings.h>

#include <deal.II/grid/tria.h>

namespace ActiveFlux::internal
{
/// Builds a straight mesh of quadrilaterals or hexahedra, and returns the mapping that curves it,
/// if any. If the file has other shapes, each cell is split into one for each of its corners. A
/// boundary face gets the id of its physical group, or zero; of several groups, a `preferred` one
/// or else the lowest.
template <int dim>
SharedMapping<dim> triangulate(const GmshFile &file, dealii::Triangulation<dim> &mesh,
                               const std::vector<PhysicalName> &preferred, bool follows_curves);

/// A face of a coarse mesh, and of any copy of it.
struct CoarseFace
{
  int cell;
  unsigned int number;

  template <int dim>
  auto cell_in(const dealii::Triangulation<dim> &mesh) const
  {
    return typename dealii::Triangulation<dim>::cell_iterator(&mesh, 0, cell);
  }

  template <int dim>
  auto in(const dealii::Triangulation<dim> &mesh) const
  {
    return cell_in(mesh)->face(number);
  }
};

/// The periodic faces of a coarse mesh, paired across its bounding box.
template <int dim>
class PeriodicSides
{
public:
  /// Moves the faces onto exact translates of each other. Throws an InputError if they do not
  /// match, with the curves of the `mapping`, which may be null.
  PeriodicSides(dealii::Triangulation<dim> &coarse, const dealii::Mapping<dim> *mapping,
                const std::vector<CoarseFace> &periodic);

  /// Tells deal.II of the pairs, for an unrefined copy of the mesh.
  void join(dealii::Triangulation<dim> &mesh) const;

  std::array<bool, dim> directions = {};

private:
  struct Pair
  {
    CoarseFace lower, upper;
    int direction;
  };

  std::vector<Pair> pairs;
};
} // namespace ActiveFlux::internal
