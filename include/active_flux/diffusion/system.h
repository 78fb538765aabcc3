#pragma once

#include <active_flux/diffusion/no_slip_walls.h>
#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// The viscous terms of an equation, or of one tracer, with their boundary conditions. All ranks
/// take part in each call.
template <int dim>
class DiffusionSystem
{
public:
  /// `array` is 0 for the equation, and counts the tracers from 1.
  DiffusionSystem(const DiffusionSpace<dim> &space, const Workspace<dim> &work,
                  const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries, int array);

  struct Rates
  {
    Array values;       ///< Of the points and averages.
    Components outflow; ///< Through the boundary of this rank.
    typename NoSlipWalls<dim>::Pushes pushes = {};
  };

  /// Its part of the arrays of a whole state.
  Diffused in(const std::vector<Array> &arrays) const { return {arrays[array], arrays[0]}; }

  Array allocate() const { return space.grid.allocate(Places::all, traits.n_components); }

  /// All points of this rank's cells must have their values.
  void evaluate(const Diffused &state, const Array &prescribed, Rates &rates);

  /// A bound for the rates at which modes of a state decay. It also sets the `conductances`. Throws
  /// if one of these is negative.
  double largest_rate(const Diffused &state, double time);

  /// The least of the dynamic viscosity and its likes, in the slot of a cell.
  double viscosity_in(const int cell) const { return weakest_fraction * conductances(cell, 0); }

  /// Sets Workspace::viscous_speeds, from the conductances and the densities of a fluid.
  void find_viscous_speeds(const Array &fluid, const Array &speeds) const;

  /// The friction on the faces with a boundary id.
  Position<dim> friction(const Diffused &state, unsigned int id);

  /// Chooses the faces whose fluxes `gauge` finds, by their slots.
  void watch_faces(const std::set<int> &faces);

  /// Adds the fluxes of the last evaluation through these faces, times a weight, to an array.
  void gauge(const Array &prescribed, double weight, const Array &face_fluxes);

  const DiffusionSpace<dim> &space;
  const int array;
  const int first_component; ///< In a whole state.
  const std::unique_ptr<DiffusionKernel<dim>> kernel;
  const typename DiffusionKernel<dim>::Traits traits;
  std::optional<NoSlipWalls<dim>> walls;     ///< For a fluid.
  std::vector<FaceNode<dim>> boundary_nodes; ///< Without those of slip walls.
  Array conductances;                        ///< The largest in each cell.

private:
  using Places = typename GridStorage<dim>::Places;

  std::vector<FaceNode<dim>> list(const SideFilter<dim> &wanted) const;
  void list_slip_points();
  Array fluxes_at(const std::vector<FaceNode<dim>> &nodes, const Array &prescribed);
  void add_boundary_fluxes(const Array &prescribed, const Array &target, Components &outflow);
  void close_slip_walls(Rates &rates) const;

  const Workspace<dim> &work;
  const ConservationLaw<dim> &law;
  const double weakest_fraction; ///< See DiffusionLaw.
  Array variables, decay_rates;
  Buffer integrals; ///< Of the cells of a general mesh.
  std::vector<double> node_fluxes;
  std::vector<int> slip_points; ///< Each is listed by one rank.
  std::vector<FaceNode<dim>> gauged_nodes;
  std::map<unsigned int, std::vector<FaceNode<dim>>> surfaces;
};
} // namespace ActiveFlux::internal
