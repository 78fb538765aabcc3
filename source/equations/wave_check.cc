#include <active_flux/base/exceptions.h>
#include <active_flux/equations/wave_check.h>

namespace ActiveFlux::internal
{
namespace
{
/// Differences with this relative step err by about its square, and by 1e-16 over it.
constexpr double relative_step = 1e-5;
constexpr double wave_tolerance = 1e-6;

double size_of(const Components &vector, const Components &sizes)
{
  double largest = 0.;
  for (std::size_t c = 0; c < vector.size(); ++c)
    largest =
        std::isfinite(vector[c]) ? std::max(largest, std::abs(vector[c]) / sizes[c]) : infinity;
  return largest;
}

/// A component that vanishes together with its flux has no size of its own. It takes the largest.
Components without_zeros(Components sizes)
{
  const double largest = *std::max_element(sizes.begin(), sizes.end());
  std::replace(sizes.begin(), sizes.end(), 0., largest > 0. ? largest : 1.);
  return sizes;
}

std::string as_tuple(const Components &numbers)
{
  std::string list;
  for (const double x : numbers)
    list += text(list.empty() ? "(" : ", ", x + 0.);
  return list + ')';
}
} // namespace

Components directional_derivative(const std::function<Components(const Components &)> &f,
                                  const Components &q, const Components &direction,
                                  const Components &sizes)
{
  const double step = relative_step / size_of(direction, without_zeros(sizes));
  Components derivative;
  for (const double sign : {1., -1.}) {
    Components moved = q;
    add(moved, sign * step, direction);
    add(derivative, sign * 0.5 / step, f(moved));
  }
  return derivative;
}

std::vector<Components> normals_to_check(const int dim)
{
  std::vector<Components> normals(dim, Components(dim, 0.));
  for (int d = 0; d < dim; ++d)
    normals[d][d] = 1.;
  if (dim > 1)
    normals.push_back(dim == 2 ? Components{0.6, -0.8} : Components{2. / 7., -3. / 7., 6. / 7.});
  for (std::size_t i = 0, n = normals.size(); i < n; ++i) {
    Components opposite;
    add(opposite, -1., normals[i]);
    normals.push_back(opposite);
  }
  return normals;
}

std::string fault_in(const WaveSample &sample)
{
  const Components sizes = without_zeros(sample.sizes);
  const Components &speeds = sample.speeds;
  const double fastest = size_of(speeds, Components(speeds.size(), 1.));
  const std::string start = "along the normal " + as_tuple(sample.normal) + ", ";
  for (std::size_t k = 0; k < speeds.size(); ++k) {
    const Components &vector = sample.vectors[k];
    const double length = size_of(vector, sizes);
    if (!(length > 0. && length < infinity && fastest < infinity))
      return text(start, "wave ", k, " has the speed ", speeds[k], " and the vector ",
                  as_tuple(vector));
    if (k > 0 && speeds[k] < speeds[k - 1] - wave_tolerance * fastest)
      return text(start, "the speeds ", as_tuple(speeds), " do not ascend");

    Components residual = sample.images[k];
    add(residual, -speeds[k], vector);
    if (size_of(residual, sizes) > wave_tolerance * fastest * length)
      return text(start, "wave ", k, " is no eigenvector with the speed ", speeds[k],
                  ": the Jacobian takes its conserved change ", as_tuple(vector), " to ",
                  as_tuple(sample.images[k]));

    for (std::size_t j = 0; j < speeds.size(); ++j) {
      const double error = sample.amplitudes[k][j] - (j == k ? 1. : 0.);
      if (!(std::abs(error) * size_of(sample.vectors[j], sizes) <= wave_tolerance * length))
        return text(start,
                    "primitive_change and split do not undo join and conserved_change: wave ", k,
                    " comes back with the amplitudes ", as_tuple(sample.amplitudes[k]));
    }
  }
  return {};
}
} // namespace ActiveFlux::internal
