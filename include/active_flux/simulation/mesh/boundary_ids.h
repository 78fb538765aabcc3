#pragma once

#include <active_flux/simulation/mesh/coarse_mesh.h>
#include <active_flux/simulation/setup.h>

/// The ids of boundary faces are those that `Setup::relabel` gives on the initial `level`.
namespace ActiveFlux::internal
{
/// Gives the faces of a refined copy of `coarse` their ids, now and whenever it changes.
template <int dim>
void keep_relabelled(dealii::Triangulation<dim> &mesh, const dealii::Triangulation<dim> &coarse,
                     const Setup<dim> &setup, int level);

/// Throws an InputError if a condition is given for a boundary that the mesh does not have.
template <int dim>
void check_boundary_ids(const dealii::Triangulation<dim> &mesh, const Setup<dim> &setup);

/// Throws an InputError unless each pair of opposite sides is periodic all over, or nowhere.
template <int dim>
std::array<bool, dim> periodic_directions_of_box(const dealii::Triangulation<dim> &box,
                                                 const Boundaries<dim> &boundaries);

struct PeriodicFaces
{
  std::vector<CoarseFace> whole;

  /// The centre of a face that is periodic only in part, if there is one.
  std::optional<Values<2>> divided;
};

/// deal.II joins only coarse faces, so this looks ahead to the ids that their children will get.
PeriodicFaces find_periodic_faces(const dealii::Triangulation<2> &coarse, const Setup<2> &setup,
                                  int level);
} // namespace ActiveFlux::internal
