#pragma once

#include <active_flux/diffusion/system.h>
#include <active_flux/linear_algebra/multigrid.h>

namespace ActiveFlux::internal
{
/// Solves an implicit stage roughly, as if each component obeyed a heat equation of its own:
///
///     (density M + length conductance K) y = M r,   x = density y.
///
/// `M` and `K` are the mass and stiffness matrices. All ranks take part in each call.
template <int dim>
class DiffusionPreconditioner
{
public:
  explicit DiffusionPreconditioner(const DiffusionSystem<dim> &system);

  /// `densities` has one for each place of the layout.
  void build(const std::vector<double> &densities, double length);
  bool is_built() const { return for_scalars != nullptr; }
  void forget() { for_scalars = for_momenta = nullptr; }

  /// Replaces `r` by `x`, for the places of the layout.
  void apply(int component, std::vector<double> &entries) const;

private:
  /// Puts one number for each place of the layout into an array, with its copies and ghosts.
  void spread(const std::vector<double> &entries, const Array &target) const;

  void assemble(double length, bool is_momentum, const Multigrid::AddBlock &add) const;

  const DiffusionSystem<dim> &system;
  const DiffusionSpace<dim> &space;
  Array numbers; ///< Of the unknowns among those of all ranks.
  Array nodal;
  std::vector<double> densities;
  std::shared_ptr<const Multigrid> for_scalars, for_momenta;
};
} // namespace ActiveFlux::internal
