#pragma once

#include <active_flux/equations/conservation_law.h>
#include <active_flux/grids/storage.h>

namespace ActiveFlux::internal
{
/// The reconstruction of the values in an array of a grid. A rank has all that its own cells need.
template <int dim>
struct Solution
{
  /// The states at the nodes of a cell.
  struct Nodes
  {
    std::array<Components, n_nodes<dim>> values;
    Components average;

    /// The sum of the values times weights that add up to one.
    Components combine(const std::array<double, n_nodes<dim>> &weights) const;
  };

  /// For a cell of the layout. `nodes` is used again to spare its construction.
  void read(std::size_t cell, Nodes &nodes) const;

  /// The state that a probe or a picture shows at the position in a cell which has these `weights`.
  Components shown(std::size_t cell, const Nodes &nodes,
                   const std::array<double, n_nodes<dim>> &weights) const;

  /// The integral of each conserved variable. All ranks must call this.
  Components totals() const;

  /// Adds the values of some functions of the position and the conserved state, times a weight, to
  /// their sums. It is called from several threads.
  using Integrand =
      std::function<void(const Position<dim> &, const Components &, double weight, double *sums)>;

  /// The integrals of `n` functions, by Gauss's rule. Where the reconstruction is not admissible,
  /// it is drawn towards the average, which keeps that. All ranks must call this.
  std::vector<double> integrate(std::size_t n, const Integrand &integrand) const;

  const GridStorage<dim> &grid;
  const ConservationLaw<dim> &law;
  SplitArray values;
};
} // namespace ActiveFlux::internal
