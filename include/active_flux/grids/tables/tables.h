#pragma once

#include <active_flux/discretization/ghost_points.h>
#include <active_flux/grids/tables/face_means.h>
#include <active_flux/grids/tables/rim.h>

namespace ActiveFlux::internal
{
/// The storage of any mesh. The components of a state lie side by side.
template <int dim>
class Tables : public GridStorage<dim>
{
  using Base = GridStorage<dim>;

public:
  using Base::boundary, Base::layout;

  /// `wall_sign` gives the sign that a scalar has beyond a wall. Throws an InputError if the mesh
  /// and the boundary conditions disagree about periodicity.
  Tables(const Layout<dim> &layout, const Boundaries<dim> &boundaries,
         const typename Rim<dim>::WallSign &wall_sign, Derivatives derivatives, Walls walls);

  const FaceMeans<dim> *face_means() const override { return means ? &*means : nullptr; }
  Array allocate(typename Base::Places places, int n_components) override;
  Array centres_of(const Array &values) const override;
  typename Base::CellSlots slots_of_cell(std::size_t cell) const override;
  std::vector<typename Base::CellFace> faces_of(std::size_t cell, int side) const override;
  void equalise_copies(double *state) override;
  void constrain(const Array &values, const typename Base::Background &background) const override;

  Stencils<dim> stencils;
  std::array<std::vector<double>, dim> coordinates; ///< Of the points and cells, by their slots.

private:
  void list_places(const Skeleton<dim> &skeleton);
  void list_ghosts(const Skeleton<dim> &skeleton);
  void list_boundary(const Skeleton<dim> &skeleton, const Rim<dim> &rim);
  void list_face(const Skeleton<dim> &skeleton, const Rim<dim> &rim, int f);

  std::vector<std::pair<int, int>> copies; ///< Points, each with the one that it repeats.
  std::vector<typename Skeleton<dim>::Hanging> hanging;
  std::optional<FaceMeans<dim>> means;
  GhostPoints<dim> ghost_points;
  GhostExchange fetch_masters;
};
} // namespace ActiveFlux::internal
