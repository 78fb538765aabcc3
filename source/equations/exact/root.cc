#include <active_flux/equations/exact/root.h>

#include <boost/math/tools/toms748_solve.hpp>

namespace ActiveFlux::internal
{
double root_between(const std::function<double(double)> &f, double a, double b)
{
  if (a > b)
    std::swap(a, b);
  const double at_a = f(a);
  const double at_b = f(b);
  if (std::isnan(at_a) || std::isnan(at_b))
    return std::numeric_limits<double>::quiet_NaN();
  if (!((at_a < 0. && at_b > 0.) || (at_a > 0. && at_b < 0.)))
    return std::abs(at_a) <= std::abs(at_b) ? a : b;

  const double floor = 1e-19 * (b - a);
  const auto is_close = [&](const double x, const double y) {
    return std::abs(y - x) <= std::max(floor, 1e-15 * std::abs(x));
  };
  boost::uintmax_t max_iterations = 200;
  bool has_failed = false;
  const auto stopping_at_nan = [&](const double x) {
    const double y = f(x);
    has_failed = has_failed || std::isnan(y);
    return has_failed ? 0. : y;
  };
  const auto [lower, upper] = boost::math::tools::toms748_solve(stopping_at_nan, a, b, at_a, at_b,
                                                                is_close, max_iterations);
  return has_failed ? std::numeric_limits<double>::quiet_NaN() : 0.5 * (lower + upper);
}
} // namespace ActiveFlux::internal
