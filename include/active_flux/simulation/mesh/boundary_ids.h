#pragma once

#include <active_flux/simulation/mesh/coarse_mesh.h>
#include <active_flux/simulation/setup.h>

/// The ids of boundary faces are those that `Setup::relabel` gives on the initial `level`.
namespace ActiveFlux::internal
{
/// Gives the faces of a refined copy of `coarse` their ids, now and whenever it changes. The
/// `mapping` may be null.
template <int dim>
void keep_relabelled(dealii::Triangulation<dim> &mesh, const dealii::Triangulation<dim> &coarse,
                     const SharedMapping<dim> &mapping, const Setup<dim> &setup, int level);

/// Throws an InputError if a condition is given for a boundary that the mesh does not have.
template <int dim>
void check_boundary_ids(const dealii::Triangulation<dim> &mesh, const Setup<dim> &setup);

/// Warns of each named boundary that has no condition, unless `Boundary/Default` is set.
template <int dim>
void warn_of_forgotten_boundaries(const dealii::Triangulation<dim> &mesh,
                                  const Parameters &parameters, const Setup<dim> &setup,
                                  const std::vector<PhysicalName> &groups);

/// Throws an InputError if only one end is periodic.
bool has_periodic_ends(const dealii::Triangulation<1> &interval, const Boundaries<1> &boundaries);

template <int dim>
struct PeriodicFaces
{
  std::vector<CoarseFace> whole;

  /// The centre of a face that is periodic only in part, if there is one.
  std::optional<Values<dim>> divided;
};

/// deal.II joins only coarse faces, so this looks ahead to the ids that their children will get.
template <int dim>
PeriodicFaces<dim> find_periodic_faces(const dealii::Triangulation<dim> &coarse,
                                       const SharedMapping<dim> &mapping, const Setup<dim> &setup,
                                       int level);
} // namespace ActiveFlux::internal
