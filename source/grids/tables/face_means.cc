#include <active_flux/base/threads.h>
#include <active_flux/grids/tables/face_means.h>

#include <boost/math/quadrature/gauss.hpp>

namespace ActiveFlux::internal
{
namespace
{
/// A quadrature point of a face, by the weights of the face's nodes.
template <int dim>
struct FacePoint
{
  std::array<double, n_nodes<dim - 1>> in_position;

  /// In the normal times the quadrature weight. The nodes give theirs times Simpson's weights.
  std::array<double, n_nodes<dim - 1>> in_normal;
};

template <int dim>
std::vector<FacePoint<dim>> face_points()
{
  constexpr int n = 6;
  using Rule = boost::math::quadrature::gauss<double, n>;
  std::vector<FacePoint<dim>> points;
  if constexpr (dim > 1)
    for (int g = 0; g < (dim == 2 ? n : n * n); ++g) {
      Position<dim - 1> x;
      double weight = 1.;
      for (int d = 0, rest = g; d < dim - 1; ++d, rest /= n) {
        x[d] = 0.5 + (rest % 2 == 0 ? -0.5 : 0.5) * Rule::abscissa()[rest % n / 2];
        weight *= 0.5 * Rule::weights()[rest % n / 2];
      }
      FacePoint<dim> &point = points.emplace_back();
      point.in_position = basis_at<dim - 1>(x);
      for (int j = 0; j < n_nodes<dim - 1>; ++j)
        point.in_normal[j] = weight * point.in_position[j] / simpson_weight<dim - 1>(j);
    }
  return points;
}
} // namespace

template <int dim>
FaceMeans<dim>::FaceMeans(const Skeleton<dim> &skeleton, const Stencils<dim> &stencils)
    : stencils(stencils)
{
  for (const auto &face : skeleton.faces)
    sides.emplace_back(&skeleton.shape(face.cells[0]), face.sides[0]);
}

template <int dim>
void FaceMeans<dim>::evaluate(const BulkField<dim> &field, const Array &means) const
{
  static const std::vector<FacePoint<dim>> points = face_points<dim>();
  const auto n = static_cast<int>(points.size());
  constexpr std::size_t faces_per_task = 256;
  for_each_chunk(sides.size(), faces_per_task, [&](const std::size_t begin, const std::size_t end) {
    std::vector<Position<dim>> positions(n);
    std::vector<double> numbers(dim * points.size());
    const Array values = {numbers.data(), 1, n, dim};
    for (auto f = static_cast<int>(begin); f < static_cast<int>(end); ++f) {
      const auto [shape, side] = sides[f];
      for (int g = 0; g < n; ++g) {
        auto offset = Values<dim>::zero();
        for (int j = 0; j < n_nodes<dim - 1>; ++j)
          offset += points[g].in_position[j] * shape->nodes[side_node(side, j)];
        positions[g] = to_position(shape->origin + offset);
      }
      field(positions.data(), n, values);

      const auto row = stencils.midpoints.template view<double>(f);
      double mean = 0.;
      for (int j = 0; j < n_nodes<dim - 1>; ++j)
        for (int d = 0; d < dim; ++d) {
          double sum = 0.;
          for (int g = 0; g < n; ++g)
            sum += points[g].in_normal[j] * values(g, d);
          mean += sum * row.number(MidpointColumns<dim>::mean_weights + j * dim + d);
        }
      means(f, 0) = mean;
    }
  });
}

template class FaceMeans<1>;
template class FaceMeans<2>;
template class FaceMeans<3>;
} // namespace ActiveFlux::internal
