#pragma once

#include <active_flux/discretization/box.h>

#include <optional>

namespace ActiveFlux
{
/// Where the averages and point values of a mesh lie, in space and in the state vector. The point
/// values come first, then the averages; each group is sorted by component, kind and position.
template <int dim>
struct Layout
{
  int n_components = 0;

  /// The positions of the point values.
  std::vector<Position<dim>> points;

  /// The centres and volumes of the cells.
  std::vector<Position<dim>> centres;
  std::vector<double> volumes;

  /// The mesh as a box.
  internal::Box<dim> box;

  std::size_t n_points() const { return points.size(); }
  std::size_t n_cells() const { return centres.size(); }
  std::size_t n_dofs() const { return n_components * (n_points() + n_cells()); }

  /// The entries of a state that belong to one point or one cell.
  struct Slice
  {
    std::size_t first, stride;

    std::size_t operator[](const int component) const { return first + component * stride; }
  };

  Slice point(const std::size_t p) const { return {p, n_points()}; }
  Slice average(const std::size_t k) const { return {n_components * n_points() + k, n_cells()}; }

  /// Points and cells are both places; the cells are counted after the points.
  Slice place(const std::size_t i) const
  {
    return i < n_points() ? point(i) : average(i - n_points());
  }

  const Position<dim> &position(const std::size_t i) const
  {
    return i < n_points() ? points[i] : centres[i - n_points()];
  }

  Components read(const double *state, const Slice &slice) const
  {
    Components q(n_components);
    for (int c = 0; c < n_components; ++c)
      q[c] = state[slice[c]];
    return q;
  }

  void write(double *state, const Slice &slice, const Components &q) const
  {
    for (int c = 0; c < n_components; ++c)
      state[slice[c]] = q[c];
  }

  /// The integral of each component over the mesh.
  Components totals(const double *state) const
  {
    Components result;
    for (int c = 0; c < n_components; ++c) {
      long double sum = 0.;
      for (std::size_t k = 0; k < n_cells(); ++k)
        sum += volumes[k] * state[average(k)[c]];
      result.push_back(static_cast<double>(sum));
    }
    return result;
  }
};
} // namespace ActiveFlux
