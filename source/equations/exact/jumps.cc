#include <active_flux/equations/exact/jumps.h>

#include <algorithm>
#include <cmath>

namespace ActiveFlux::internal
{
namespace
{
/// The largest relative difference of a component.
double difference(const Components &a, const Components &b, const Components &scale)
{
  double result = 0.;
  for (std::size_t c = 0; c < a.size(); ++c)
    if (a[c] != b[c])
      result = std::max(result, std::abs(a[c] - b[c]) / scale[c]);
  return result;
}
} // namespace

Profile find_jumps(const std::function<Components(double)> &f, const double lower,
                   const double upper, const int n_samples)
{
  const double resolution = 2e-16 * std::max(std::abs(lower), std::abs(upper));
  std::vector<double> positions;
  std::vector<Components> values;
  Components scale(f(lower).size(), 0.);
  for (int i = 0; i <= n_samples; ++i) {
    positions.push_back(std::clamp(lower + (upper - lower) * i / n_samples,
                                   lower + 64. * resolution, upper - 64. * resolution));
    values.push_back(f(positions.back()));
    for (std::size_t c = 0; c < scale.size(); ++c)
      scale[c] = std::max(scale[c], std::abs(values.back()[c]));
  }

  Profile profile;
  for (int i = 0; i < n_samples; ++i) {
    // Bisection keeps the larger difference. A jump survives that, while a slope fades.
    double a = positions[i];
    double b = positions[i + 1];
    Jump jump = {0., values[i], values[i + 1]};
    const double whole = difference(jump.left, jump.right, scale);
    const auto survives = [&] { return difference(jump.left, jump.right, scale) > 0.01 * whole; };
    while (b - a > 4. * resolution && survives()) {
      const double middle = 0.5 * (a + b);
      const Components value = f(middle);
      const bool is_left =
          difference(jump.left, value, scale) > difference(value, jump.right, scale);
      (is_left ? b : a) = middle;
      (is_left ? jump.right : jump.left) = value;
    }
    const bool is_whole = jump.left == values[i] && jump.right == values[i + 1];
    profile.is_piecewise_constant = profile.is_piecewise_constant && is_whole;
    jump.x = 0.5 * (a + b);
    if (survives() && whole > 1e-12)
      profile.jumps.push_back(jump);
  }
  return profile;
}
} // namespace ActiveFlux::internal
