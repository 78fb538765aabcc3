#include <active_flux/discretization/box.h>
#include <active_flux/discretization/shape.h>

namespace ActiveFlux::internal
{
namespace
{

template <int dim>
auto gauss_points(const std::vector<double> &places, const std::vector<double> &weights)
{
  std::vector<typename GaussRule<dim>::Point> points;
  Index<dim> extent;
  extent.fill(static_cast<int>(places.size()));
  for_each_index(Index<dim>{}, extent, [&](const Index<dim> &index) {
    auto &point = points.emplace_back();
    point.weight = 1.;
    for (int d = 0; d < dim; ++d) {
      point.x[d] = places[index[d]];
      point.weight *= weights[index[d]];
    }
    point.basis = basis_at<dim>(point.x);
  });
  return points;
}
} // namespace

template <int dim>
auto GaussRule<dim>::points(const int n) -> const std::vector<Point> &
{
  static const double a = std::sqrt(1. / 12.);
  static const double b = std::sqrt(0.15);
  static const auto two = gauss_points<dim>({0.5 - a, 0.5 + a}, {0.5, 0.5});
  static const auto three =
      gauss_points<dim>({0.5 - b, 0.5, 0.5 + b}, {5. / 18., 8. / 18., 5. / 18.});
  return n == 2 ? two : three;
}

template <int dim>
Shape<dim> Shape<dim>::straight(const std::array<Vector, std::size_t{1} << dim> &vertices)
{
  Shape shape = {vertices[0], {}};
  for (int v = 0; v < 1 << dim; ++v)
    shape.nodes[vertex_node(v)] = vertices[v] - vertices[0];
  // A node is done last along the highest direction in which it lies half-way.
  for (int d = 0; d < dim; ++d)
    for (int node = 0; node < n_nodes<dim>; ++node)
      if (node_offset(node, d) == 0)
        shape.nodes[node] =
            0.5 * (shape.nodes[node - node_stride(d)] + shape.nodes[node + node_stride(d)]);
  return shape;
}

template <int dim>
auto Shape<dim>::offset(const Position<dim> &reference) const -> Vector
{
  return interpolate<dim>([&](const int node) { return nodes[node]; }, reference);
}

template <int dim>
auto Shape<dim>::frame(const Position<dim> &reference) const -> Frame
{
  Frame result;
  unroll<dim>([&](const int d) {
    result[d] = interpolate<dim>([&](const int node) { return nodes[node]; }, reference, d);
  });
  return result;
}

template <int dim>
ACTIVE_FLUX_KERNEL std::optional<Position<dim>> Shape<dim>::locate(const Vector &x) const
{
  constexpr int most_iterations = 40;
  constexpr double longest_step = 0.5, shortest_step = 1e-9;
  Vector reference = Vector::all_equal(0.5);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Frame edges = frame(to_position(reference));
    const Vector miss = (x - origin) - offset(to_position(reference));
    const Vector step = (1. / determinant(edges)) *
                        Vector::from([&](const int d) { return dot(cofactor(edges, d), miss); });
    const double length = norm(step);
    reference += (length > longest_step ? longest_step / length : 1.) * step;
    if (length < shortest_step)
      return to_position(reference);
  }
  return std::nullopt;
}

template <int dim>
auto Shape<dim>::flux_weights(const int side, const Geometry geometry) const
    -> std::array<Vector, n_nodes<dim - 1>>
{
  std::array<Vector, n_nodes<dim - 1>> weights;
  for (int j = 0; j < n_nodes<dim - 1>; ++j) {
    const int node = side_node(side, j);
    weights[j] = simpson_weight<dim - 1>(j) * revolved(geometry, radius(node)) * area(side, node);
  }
  return weights;
}

template <int dim>
double Shape<dim>::density(const Position<dim> &reference, const Geometry geometry) const
{
  const double planar = determinant(frame(reference));
  return geometry == Geometry::planar
             ? planar
             : planar * revolved(geometry, origin[0] + offset(reference)[0]);
}

template <int dim>
auto Shape<dim>::moments(const std::function<double(double)> &factor) const -> NodeWeights
{
  NodeWeights sums = {};
  for (const auto &[x, weight, basis] : GaussRule<dim>::points(3)) {
    const double share = weight * determinant(frame(x)) * factor(origin[0] + offset(x)[0]);
    for (int node = 0; node < n_nodes<dim>; ++node)
      sums[node] += share * basis[node];
  }
  return sums;
}

template struct GaussRule<1>;
template struct GaussRule<2>;
template struct GaussRule<3>;
template struct Shape<1>;
template struct Shape<2>;
template struct Shape<3>;
} // namespace ActiveFlux::internal
