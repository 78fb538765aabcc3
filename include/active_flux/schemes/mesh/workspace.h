#pragma once

#include <active_flux/base/buffer.h>
#include <active_flux/discretization/exchange.h>
#include <active_flux/numerics/limits.h>
#include <active_flux/schemes/mesh/interleaved.h>
#include <active_flux/schemes/mesh/stencils.h>

#include <atomic>

namespace ActiveFlux::internal
{
/// The arrays in which the general path takes a stage.
struct Workspace
{
  Stencils stencils;
  int n_components;
  double *old_values, *new_values; ///< Two registers.
  Buffer fluxes;
  Buffer halves;                     ///< The point values in the middle of a step.
  Buffer safe_fluxes, gains, losses; ///< For a scalar law.
  Buffer roughness, marks;
  bool has_marks = false;
  std::atomic<bool> has_rough_edges = false;

  Communicator ranks;
  Exchange cell_exchange;
  int first_ghost_cell;
  std::vector<std::pair<int, int>> exterior_cells; ///< Each with the cell inside.

  /// Where a component of the state in a slot lies in an array.
  std::size_t entry(const std::size_t slot, const int c = 0) const
  {
    return slot * state_width(n_components) + c;
  }

  /// Fills in the cells of other ranks and those beyond the boundary.
  void share_cells(double *array, const int n)
  {
    const auto at = [&](const std::size_t slot, const int c) -> double & {
      return array[slot * state_width(n) + c];
    };
    cell_exchange.start(n, at);
    cell_exchange.finish(n, [&](const std::size_t g, const int c, const double x) {
      at(first_ghost_cell + g, c) = x;
    });
    for (const auto &[outside, inside] : exterior_cells)
      for (int c = 0; c < n; ++c)
        at(outside, c) = at(inside, c);
  }
};

/// The vectorised loops of the general path. Boundaries and constraints are applied between them.
class MeshKernel
{
public:
  virtual ~MeshKernel() = default;

  /// Finds the rough edges and proposes new point values; for flux splitting the fluxes too.
  virtual void move_points(Workspace &work, double dt, const Limits &limits) const = 0;

  /// Proposes the fluxes of the fixpoint operator.
  virtual void integrate_fluxes(Workspace &work) const = 0;

  /// Applies the safeguard, and updates the averages.
  virtual void finish(Workspace &work, double dt, const Limits &limits) const = 0;
};
} // namespace ActiveFlux::internal
