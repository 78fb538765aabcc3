#include "problems.h"

#include <active_flux/discretization/cell_mean.h>
#include <active_flux/equations/exact/root.h>

#include <gtest/gtest.h>

#include <numeric>

namespace Tests
{
namespace
{
struct Effort
{
  double mean;
  int n_values;
};

template <int dim, class Function>
Effort cell_mean(const Function &f)
{
  int n_values = 0;
  const auto counted = [&](const Position<dim> &x) { return ++n_values, Components{f(x)}; };
  const double mean = internal::unit_cell_mean<dim>(counted, 1e-13, {0.01})[0];
  return {mean, n_values};
}

template <int dim>
void check_rough_data()
{
  Random random(dim);
  const auto sum = [](const Position<dim> &x) { return std::accumulate(x.begin(), x.end(), 0.); };
  for (int trial = 0; trial < 20; ++trial) {
    const Effort noise = cell_mean<dim>([&](const auto &) { return random.between(0., 1.); });
    EXPECT_LT(noise.n_values, 5000);
    EXPECT_NEAR(noise.mean, 0.5, 0.5);

    const double edge = random.between(0.1, 0.9);
    const Effort noisy_jump = cell_mean<dim>(
        [&](const auto &x) { return (x[0] < edge ? 1. : 0.) + random.between(-1e-3, 1e-3); });
    EXPECT_LT(noisy_jump.n_values, 30000);
    EXPECT_NEAR(noisy_jump.mean, edge, 0.01);

    const Effort patch =
        cell_mean<dim>([&](const auto &x) { return x[0] < 0.2 ? random.between(-1., 1.) : 0.; });
    EXPECT_LT(patch.n_values, 30000);

    const double k = random.magnitude(1e3, 1e9);
    const Effort ripples = cell_mean<dim>([&](const auto &x) { return std::sin(k * sum(x)); });
    EXPECT_LT(ripples.n_values, 100000);
    EXPECT_LE(std::abs(ripples.mean), 1.);
  }
}

TEST(Sampling, RoughDataTakeLittleWork)
{
  check_rough_data<1>();
  check_rough_data<2>();
  check_rough_data<3>();
}

/// The volume of the unit cell below a plane, by inclusion and exclusion of simplices.
template <int dim>
double volume_below(const Position<dim> &normal, const double level)
{
  double volume = 0.;
  for (int corner = 0; corner < 1 << dim; ++corner) {
    double height = level;
    double weight = 1.;
    for (int d = 0; d < dim; ++d) {
      const bool is_upper = ((corner >> d) & 1) != 0;
      height -= is_upper ? normal[d] : 0.;
      weight *= (is_upper ? -1. : 1.) / (normal[d] * (d + 1));
    }
    volume += weight * std::pow(std::max(height, 0.), dim);
  }
  return volume;
}

template <int dim>
void check_jumps(const double tolerance, const int most_values)
{
  Random random(dim);
  for (int trial = 0; trial < 50; ++trial) {
    Position<dim> normal;
    for (double &entry : normal)
      entry = random.magnitude(0.1, 1.);
    const double level = random.between(0., std::accumulate(normal.begin(), normal.end(), 0.));
    const Effort jump = cell_mean<dim>([&](const auto &x) {
      return std::inner_product(x.begin(), x.end(), normal.begin(), 0.) < level ? 1. : 0.;
    });
    EXPECT_NEAR(jump.mean, volume_below<dim>(normal, level), tolerance);
    EXPECT_LT(jump.n_values, most_values);
  }
}

TEST(Sampling, JumpsAreResolved)
{
  check_jumps<1>(1e-12, 100);
  check_jumps<2>(1e-5, 10000);
  check_jumps<3>(3e-3, 100000);
}

TEST(ExactSolvers, ARootBehindANanIsNone)
{
  const auto with_gap = [](const double x) { return std::copysign(std::sqrt(x * x - 0.25), x); };
  EXPECT_TRUE(std::isnan(internal::root_between(with_gap, -1., 2.)));
  EXPECT_TRUE(std::isnan(internal::root_between(with_gap, 0., 2.)));
}
} // namespace
} // namespace Tests
