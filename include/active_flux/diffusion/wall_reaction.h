#pragma once

#include <active_flux/diffusion/system.h>

namespace ActiveFlux::internal
{
/// A viscous wall takes momentum from its points. Where the mesh does not resolve the layer that
/// viscosity makes of a sound wave, the cells at the wall must lose that momentum too, by the
/// weights of these points. Sound would grow otherwise. Where the layer is resolved, this fades,
/// and the friction is that of the gradient alone.
template <int dim>
class WallReaction
{
public:
  /// The system has `walls`. All arguments must outlive it.
  WallReaction(const DiffusionSystem<dim> &system, const ConservationLaw<dim> &law,
               const Workspace<dim> &work);

  /// Changes the new averages of a stage. It adds what they lose, times a `weight`, to the
  /// `outflow` and, unless they are empty, to the `face_fluxes`.
  void apply(const Stage &stage, const typename NoSlipWalls<dim>::Pushes &pushes, double weight,
             Components &outflow, const Array &face_fluxes);

  /// What it has added to the outflow of momentum since this was cleared, for each boundary id.
  std::map<unsigned int, Position<dim>> forces;

private:
  /// A node of a wall in a cell of this rank.
  struct Contact
  {
    const FaceNode<dim> *node;
    std::size_t point; ///< Among those of the walls.
    double fraction;   ///< Of the cell's average.
    double volume;
    unsigned int id;
  };

  const DiffusionSystem<dim> &system;
  const ConservationLaw<dim> &law;
  const Workspace<dim> &work;
  std::vector<Contact> contacts;
};
} // namespace ActiveFlux::internal
