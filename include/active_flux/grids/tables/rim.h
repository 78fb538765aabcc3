#pragma once

#include <active_flux/discretization/boundary.h>
#include <active_flux/grids/tables/skeleton.h>

namespace ActiveFlux::internal
{
/// The boundary conditions at the points of a Skeleton, each with the normal that it has there.
template <int dim>
class Rim
{
public:
  using Vector = Values<dim>;

  /// The sign that a scalar has beyond a wall with a normal.
  using WallSign = std::function<double(const Vector &)>;

  /// Throws an InputError if the mesh and the boundary conditions disagree about periodicity.
  /// With `all_bent`, plane walls count as bent too.
  Rim(const Skeleton<dim> &skeleton, const Boundaries<dim> &boundaries, WallSign wall_sign,
      bool all_bent);

  /// A smooth part of the boundary at a point. The axis is a wall.
  struct Condition
  {
    BoundaryKind kind;
    Vector normal; ///< Outward.
    double parity; ///< Of a scalar beyond it.
    unsigned int id;
    bool is_axis;
    bool is_bent; ///< For a wall: whether it is no plane, here or at the vertices next to here.
  };

  /// None, one, or at a corner up to `dim`. The normals of walls are at right angles to each other.
  const std::vector<Condition> &conditions_at(int slot) const;

  /// The condition beyond a side of a cell at one of its nodes, if that side is on the boundary.
  std::optional<Condition> condition_of(int cell, int side, int node) const;

private:
  struct Patch;

  bool is_curved(int cell, int side) const;
  std::vector<Patch> patches_at(int slot) const;
  std::vector<Condition> find_conditions(int slot) const;
  void spread_bends();
  Vector smooth_normal(int slot, const Vector &normal) const;

  const Skeleton<dim> &skeleton;
  const Boundaries<dim> &boundaries;
  WallSign wall_sign;
  bool all_bent;
  std::vector<int> numbers; ///< For each slot, its entry in `conditions`. The first is empty.
  std::vector<std::vector<Condition>> conditions = {{}};
};

/// How an operator reads the reconstruction at a vertex.
enum class Derivatives
{
  along_rays, ///< Flux splitting takes slopes.
  none        ///< The fixpoint operator takes values in the cells around it.
};

template <int dim>
Stencils<dim> make_stencils(const Skeleton<dim> &skeleton, const Rim<dim> &rim,
                            Derivatives derivatives);

void add_fixpoint_stencils(const Skeleton<2> &skeleton, const Rim<2> &rim, Stencils<2> &stencils);
} // namespace ActiveFlux::internal
