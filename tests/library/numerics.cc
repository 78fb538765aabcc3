// The small pure functions, against what they are meant to be.
#include "problems.h"

#include <active_flux/equations/acoustics.h>
#include <active_flux/equations/burgers.h>
#include <active_flux/equations/euler.h>
#include <active_flux/equations/exact/riemann.h>
#include <active_flux/equations/isentropic_euler.h>
#include <active_flux/equations/p_system.h>
#include <active_flux/equations/shallow_water.h>
#include <active_flux/numerics/power_law.h>
#include <active_flux/numerics/runge_kutta.h>
#include <active_flux/physics/scalar/derived.h>
#include <active_flux/physics/scalar/fixpoint.h>
#include <active_flux/time/runge_kutta.h>

#include <boost/math/quadrature/tanh_sinh.hpp>
#include <gtest/gtest.h>

namespace Tests
{
namespace
{
using namespace internal;

/// The largest error up to t = 1 of a method on y' = -2 t y^2, whose solution is 1 / (1 + t^2).
double error_of(const Method &method, const int n_steps)
{
  const double dt = 1. / n_steps;
  double y = 1.;
  double error = 0.;
  for (int step = 0; step < n_steps; ++step) {
    std::vector<double> u = {y};
    for (const StageRule &rule : method) {
      const double rate = -2. * (step + rule.flux_time) * dt * u.back() * u.back();
      double next = u.back() + rule.length * dt * rate;
      for (std::size_t j = 0; j < rule.weights.size(); ++j)
        next += rule.weights[j] * (u[j] - u.back());
      u.push_back(next);
      y += rule.share * dt * rate;
    }
    EXPECT_NEAR(y, u.back(), 1e-13) << "the shares of the fluxes must give the same step";
    error = std::max(error, std::abs(y - 1. / (1. + std::pow((step + 1) * dt, 2))));
  }
  return error;
}

TEST(Methods, HaveTheirOrderInTime)
{
  for (const auto &[method, order] : {std::pair{strongly_stable_method(3), 3},
                                      {strongly_stable_method(4), 3},
                                      {accurate_method(4), 4},
                                      {accurate_method(6), 5}})
    EXPECT_GT(std::log2(error_of(method, 16) / error_of(method, 32)), order - 0.2) << order;
}

TEST(OneOver, IsRightToRoundOffInAnyUnits)
{
  Random random(2);
  for (int trial = 0; trial < 10000; ++trial) {
    const double x = random.between(-1., 1.) * std::pow(10., random.between(-300., 300.));
    ASSERT_NEAR(lanes(one_over(Pack(x)))[0] * x, 1., 2. * std::numeric_limits<double>::epsilon());
  }
  EXPECT_FALSE(any(is_finite(one_over(Pack(0.)))));
}

TEST(Limiter, IsMonotoneInterpolatingAndConservative)
{
  Random random(1);
  boost::math::quadrature::tanh_sinh<double> quadrature;
  for (int trial = 0; trial < 500; ++trial) {
    const Limiter limiter = random.coin() ? Limiter::power_law : Limiter::symmetric_power_law;
    const double left = random.between(-1., 1.);
    const double right = random.between(-1., 1.);
    const double share = random.between(-0.2, 1.2);
    const double mean = left + share * (right - left);
    const auto q = [&](const double xi) { return reconstruct(limiter, left, mean, right, xi); };
    EXPECT_NEAR(q(0.), left, 1e-14);
    EXPECT_NEAR(q(1.), right, 1e-14);
    EXPECT_NEAR(quadrature.integrate(q, 0., 1., 1e-12), mean, 1e-10);
    const bool is_limited = share > 1. / 51. && share < 50. / 51.;
    for (int i = 0; i < 100 && is_limited; ++i)
      ASSERT_GE((q(0.01 * (i + 1)) - q(0.01 * i)) * (right - left), -1e-15);
  }
}

/// The waves must be the eigenvectors of the derivative of the flux.
template <class Law>
void check_waves(const Law &law)
{
  constexpr int n = Law::n_components;
  Random random(n);
  for (int trial = 0; trial < 20; ++trial) {
    const auto w = Values<n>::from([&](int) { return random.between(0.5, 2.); });
    auto normal = Values<Law::dimension>::from([&](int) { return random.between(-1., 1.); });
    normal = (1. / std::sqrt(dot(normal, normal))) * normal;
    const auto waves = law.waves(w, normal);
    for (int k = 0; k < n; ++k) {
      const Values<n> r = waves.conserved_change(waves.join(Values<n>::unit(k)));
      const auto flux = [&](double s) {
        return along(law.flux(law.to_conserved(w) + s * r), normal);
      };
      for (int c = 0; c < n; ++c) {
        EXPECT_NEAR((flux(1e-6)[c] - flux(-1e-6)[c]) / 2e-6, waves.speeds[k] * r[c], 1e-6);
        EXPECT_NEAR(waves.split(waves.primitive_change(r))[c], c == k ? 1. : 0., 1e-13);
      }
    }
  }
}

TEST(Equations, WavesAreEigenvectors)
{
  check_waves(Euler<1>(1.3));
  check_waves(Euler<2>(1.7));
  check_waves(IsentropicEuler<2>(1.4, 2.));
  check_waves(ShallowWater<1>(3.));
  check_waves(Acoustics<2>());
  check_waves(Euler<3>(1.4));
  check_waves(ShallowWater<3>(2.));
  check_waves(Acoustics<3>());
  check_waves(PSystem(1.6));
}

TEST(ExactSolutions, SodHasTheStarStateOfTorosBook)
{
  const Components star = euler_riemann_solver(1.4)({1., 0., 1.}, {0.125, 0., 0.1}).at(0.5);
  EXPECT_NEAR(star[0], 0.42632, 1e-5);
  EXPECT_NEAR(star[1], 0.92745, 1e-5);
  EXPECT_NEAR(star[2], 0.30313, 1e-5);
}

/// The solution at x = 0 and time t from smooth data, by many steps of the classical Runge-Kutta
/// method on differences of high order.
template <class Law, class Data>
auto evolved(const Law &law, const Data &q0, const double t)
{
  using State = Values<Law::n_components>;
  constexpr int n_steps = 16;
  constexpr int reach = 4 * 3 * n_steps;
  constexpr double h = 0.01;
  using Line = std::vector<State>;
  Line q;
  for (int i = -reach; i <= reach; ++i)
    q.push_back(q0(i * h));
  const auto step = [&](const Line &at, const double dt) {
    Line result = q;
    for (std::size_t i = 3; i + 3 < q.size(); ++i) {
      const auto change = [&](const int k) {
        return law.flux(at[i + k])[0] - law.flux(at[i - k])[0];
      };
      result[i] -= (dt / (60. * h)) * (45. * change(1) - 9. * change(2) + change(3));
    }
    return result;
  };
  for (int s = 0; s < n_steps; ++s) {
    const double dt = t / n_steps;
    const Line a = step(q, dt / 2.);
    const Line b = step(a, dt / 2.);
    const Line c = step(b, dt);
    const Line d = step(c, dt / 2.);
    for (std::size_t i = 0; i < q.size(); ++i)
      q[i] = (1. / 3.) * (a[i] + 2. * b[i] + c[i] + d[i] - 2. * q[i]);
  }
  return q[reach];
}

template <class Law, class Operator>
double local_order(const Law &law, const Operator &evolve)
{
  using State = Values<Law::n_components>;
  const auto q0 = [&](const double x) {
    return law.to_conserved(
        State::from([&](const int c) { return 1. + 0.3 * sin((2. + c) * x + c + 0.4); }));
  };
  const auto error = [&](const double t) {
    const State gap = evolve(law, q0, t) - evolved(law, q0, t);
    return std::sqrt(dot(gap, gap));
  };
  return std::log2(error(0.004) / error(0.002));
}

TEST(Operators, HaveAnErrorOfThirdOrderInTime)
{
  const auto general = [](const auto &law, const auto &q0, double t) {
    return predictor(law, q0, q0(0.), t);
  };
  const auto characteristic = [](const auto &law, const auto &q0, double t) {
    return characteristic_predictor(law, q0, q0(0.), t);
  };
  const IsentropicEuler<1> gas(1.4, 1.);
  EXPECT_GE(local_order(Euler<1>(), general), 2.9);
  EXPECT_GE(local_order(gas, general), 2.9);
  EXPECT_GE(local_order(PSystem(), general), 2.9);
  EXPECT_GE(local_order(gas, characteristic), 2.9);
  EXPECT_GE(local_order(PSystem(), characteristic), 2.9);
  for (const bool fix : {false, true}) {
    for (const double alpha : {0.3, 0.5, 1.})
      EXPECT_GE(local_order(gas,
                            [&](const auto &law, const auto &q0, const double t) {
                              const RungeKutta method(law, q0, q0(0.), alpha, t);
                              return fix ? method.with_entropy_fix({q0(-3. * t), q0(3. * t)},
                                                                   Ties::first)
                                         : method.plain();
                            }),
                2.9);
    EXPECT_GE(local_order(Burgers<1>(),
                          [&](const auto &law, const auto &q0, const double t) {
                            const auto at = [&](const Values<1> &offset) { return q0(offset[0]); };
                            return fixpoint(law, at, q0(0.), std::array{q0(-3. * t), q0(3. * t)}, t,
                                            {fix, Ties::first});
                          }),
              2.9);
  }
}

struct BuckleyLeverett
{
  template <class Number>
  Number flux(const Number &q, int /*direction*/) const
  {
    const Number water = q * q;
    return select(q > Number(0.), Number(water / (water + pow(1. - q, Number(2.)))), Number(0.));
  }
};

TEST(Sacado, GivesTheSpeedOfAScalarFlux)
{
  const auto law = completed(ScalarLaw<1, BuckleyLeverett>());
  EXPECT_NEAR(law.velocity(Values<1>{0.5})[0], 2., 1e-14);
  EXPECT_NEAR(lanes(law.velocity(Values<1, Pack>{Pack(0.25)})[0]).back(), 0.96, 1e-14);
  EXPECT_EQ(law.velocity(Values<1>{-0.5})[0], 0.);
}
} // namespace
} // namespace Tests
