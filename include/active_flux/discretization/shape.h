#pragma once

#include <active_flux/base/geometry.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/discretization/nodes.h>

#include <optional>

namespace ActiveFlux::internal
{
/// Faces whose normals have a smaller cosine form a corner.
constexpr double smooth_cosine = 0.75;

/// The power of the radius with which areas and volumes grow.
constexpr int radial_power(const Geometry geometry)
{
  return geometry == Geometry::planar ? 0 : geometry == Geometry::axisymmetric ? 1 : 2;
}

/// The circumference or the surface that a point at a radius stands for.
inline double revolved(const Geometry geometry, const double r)
{
  return geometry == Geometry::planar         ? 1.
         : geometry == Geometry::axisymmetric ? 2. * M_PI * r
                                              : 4. * M_PI * r * r;
}

/// The weight of each node in the value at a point of the reference cell.
template <int dim>
std::array<double, n_nodes<dim>> basis_at(const Position<dim> &x)
{
  std::array<double, n_nodes<dim>> weights;
  for (int node = 0; node < n_nodes<dim>; ++node)
    weights[node] = interpolate<dim>([&](const int i) { return i == node ? 1. : 0.; }, x);
  return weights;
}

/// Gauss's rule with two or three points along each direction of the reference cell.
template <int dim>
struct GaussRule
{
  struct Point
  {
    Position<dim> x;
    double weight;
    std::array<double, n_nodes<dim>> basis;
  };

  static const std::vector<Point> &points(int n);
};

/// The map from the reference cell to a cell. Like the solution, it is a product of parabolas.
template <int dim>
struct Shape
{
  using Vector = Values<dim>;
  using Frame = std::array<Vector, dim>;
  using NodeWeights = std::array<double, n_nodes<dim>>;

  /// The cell with straight edges between vertices in the order of deal.II.
  static Shape straight(const std::array<Vector, std::size_t{1} << dim> &vertices);

  Vector origin;

  /// Relative to the origin, so that their rounding errors are those of the cell's size.
  std::array<Vector, n_nodes<dim>> nodes;

  Position<dim> centre() const { return to_position(origin + nodes[centre_node<dim>]); }
  double radius(const int node) const { return origin[0] + nodes[node][0]; }

  /// Whether the radius of a node is zero, but for the errors of a mesh generator.
  bool is_on_axis(const int node) const
  {
    return std::abs(radius(node)) <= 1e-9 * norm(nodes.back());
  }

  /// Where a point of the reference cell lies, relative to the origin.
  Vector offset(const Position<dim> &reference) const;

  /// The inverse, by Newton's method. The result may lie outside of the reference cell.
  std::optional<Position<dim>> locate(const Vector &x) const;

  /// The derivative along a direction of the reference cell.
  Vector tangent(const int node, const int d) const
  {
    const int middle = node - node_offset(node, d) * node_stride(d);
    const Vector &first = nodes[middle - node_stride(d)];
    const Vector &last = nodes[middle + node_stride(d)];
    return (last - first) +
           2. * node_offset(node, d) * ((last - nodes[middle]) - (nodes[middle] - first));
  }

  Frame frame(const int node) const
  {
    Frame result;
    unroll<dim>([&](const int d) { result[d] = tangent(node, d); });
    return result;
  }

  Frame frame(const Position<dim> &reference) const;

  /// The outward normal of a side at one of its nodes, times the area over that of the reference.
  Vector area(const int side, const int node) const
  {
    return (side % 2 == 0 ? -1. : 1.) * cofactor(frame(node), side / 2);
  }

  /// The flux through a side is the sum of those at its nodes along these vectors: Simpson's rule,
  /// which is exact for a constant flux.
  std::array<Vector, n_nodes<dim - 1>> flux_weights(int side, Geometry geometry) const;

  /// The volume at a point of the reference cell, over that of the reference.
  double density(const Position<dim> &reference, Geometry geometry) const;

  /// The integral over the cell, with the weight `factor(radius)`, of the basis function of each
  /// node.
  NodeWeights moments(const std::function<double(double)> &factor) const;
};
} // namespace ActiveFlux::internal
