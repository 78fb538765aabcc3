// An equation that gives only its flux, its names and its admissible states.
#include "problems.h"

#include <active_flux/base/exceptions.h>
#include <active_flux/equations/euler.h>
#include <active_flux/equations/exact/riemann.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/make_law.h>

#include <gtest/gtest.h>

namespace Tests
{
namespace
{
/// The Euler equations in their conserved variables.
template <int dim>
struct Gas : Equation<dim, dim + 2>
{
  template <class Number>
  using State = Values<dim + 2, Number>;

  static Variables conserved_variables()
  {
    return {{"rho", Variable::positive}, {"m", Variable::vector}, {"E"}};
  }

  template <class Number>
  static Number pressure(const State<Number> &q)
  {
    return 0.4 * (q[dim + 1] - 0.5 * dot(q.template part<dim>(1), q.template part<dim>(1)) / q[0]);
  }

  template <class Number>
  std::array<State<Number>, dim> flux(const State<Number> &q) const
  {
    std::array<State<Number>, dim> f;
    for (int d = 0; d < dim; ++d) {
      f[d] = (q[1 + d] / q[0]) * q;
      f[d][1 + d] += pressure(q);
      f[d][dim + 1] += q[1 + d] / q[0] * pressure(q);
    }
    return f;
  }

  template <class Number>
  Mask<Number> is_admissible(const State<Number> &q) const
  {
    return q[0] > Number(0.) && pressure(q) > Number(0.);
  }
};

Components conserved(const Components &w)
{
  return internal::to_components(Euler<1>().to_conserved(internal::to_values<3>(w)));
}

TEST(UserEquations, TheSpeedsBoundThoseOfTheWaves)
{
  const Components speeds = make_law(Gas<1>())->speeds(conserved({1.4, 2., 1.}), 0);
  EXPECT_NEAR(speeds[0], 2. - std::sqrt(4. / 3.), 1e-12);
  EXPECT_NEAR(speeds[2], 2. + std::sqrt(4. / 3.), 1e-12);
}

/// Sound in a medium whose stiffness K varies, and which is driven by a given force.
struct Medium : Equation<1, 2>
{
  static constexpr int n_given_fields = 2;

  static Variables conserved_variables() { return {{"strain"}, {"velocity", Variable::vector}}; }
  static Variables given_fields() { return {{"stiffness"}, {"force"}}; }

  template <class Number>
  Flux<Number> flux(const State<Number> &q, const Values<2, Number> &fields) const
  {
    return {State<Number>{-q[1], -fields[0] * q[0]}};
  }

  template <class Number>
  State<Number> source(const State<Number> & /*q*/, const Values<1, Number> & /*x*/, double /*t*/,
                       const Values<2, Number> &fields) const
  {
    return {Number(0.), fields[1]};
  }
};

TEST(UserEquations, HaveGivenFields)
{
  // The force makes the displacement sin(2 pi x) cos(t) a solution.
  constexpr double k = 2. * M_PI;
  const auto bare = make_law<double>(Medium());
  const auto law = Laws::with_fields<1>(bare, [=](const Position<1> &x, const double t) {
    const double s = std::sin(k * x[0]);
    const double c = std::cos(k * x[0]);
    return Components{2. + s, std::cos(t) * (k * k * ((2. + s) * s - c * c) - s)};
  });
  const auto exact = [=](const double t) -> Field<1> {
    return [=](const Position<1> &x) {
      return Components{k * std::cos(k * x[0]) * std::cos(t), -std::sin(k * x[0]) * std::sin(t)};
    };
  };
  const auto error = [&](const int cells) {
    const Layout<1> layout = unit_layout<1>(cells, 2);
    const Solution<1> run(layout, law, exact(0.), 0.5, {BoundaryKind::periodic}, of_order(3));
    return distance(layout, run.state, sampled<1>(layout, exact(0.5)));
  };
  EXPECT_GT(std::log2(error(40) / error(80)), 2.8);
  EXPECT_THROW(Solution<1>(unit_layout<1>(4, 2), bare, exact(0.), 0.5), InputError);
}

TEST(UserEquations, StrongShockTubesConverge)
{
  const auto law = make_law(Gas<1>());
  const std::vector<std::array<Components, 2>> tubes = {{{{1., 0., 1.}, {0.125, 0., 0.1}}},
                                                        {{{1., -2., 0.4}, {1., 2., 0.4}}},
                                                        {{{1., 0., 1000.}, {1., 0., 0.01}}},
                                                        {{{6., 19.6, 461.}, {6., -6.2, 46.}}}};
  for (const auto &tube : tubes) {
    const internal::RiemannFan fan = internal::euler_riemann_solver(1.4)(tube[0], tube[1]);
    const double end = 0.4 / std::max(-fan.slowest, fan.fastest);
    const auto error = [&](const int cells) {
      const Layout<1> layout = unit_layout<1>(cells, 3);
      const Solution<1> run(
          layout, law, [&](const Position<1> &x) { return conserved(tube[x[0] < 0.5 ? 0 : 1]); },
          end);
      return distance(layout, run.state, sampled<1>(layout, [&](const Position<1> &x) {
                        return conserved(fan.at((x[0] - 0.5) / end));
                      }));
    };
    EXPECT_LT(error(400), 0.45 * error(100));
  }
}

TEST(UserEquations, HaveThirdOrderInThePlaneAndAtInflows)
{
  const auto law = make_law(Gas<2>());
  const TimeField<2> wave = [](const Position<2> &x, const double t) {
    const double density = 2. + std::sin(4. * (x[0] + x[1] - t));
    return Components{density, 0.5 * density, 0.5 * density, 3. + 0.25 * density};
  };
  for (const Paths paths : {Paths::any, Paths::general}) {
    const auto error = [&](const int cells) {
      const Layout<2> layout = unit_layout<2>(cells, 4, paths);
      const Solution<2> run(layout, law, [&](const auto &x) { return wave(x, 0.); }, 0.2,
                            {BoundaryKind::prescribed, {}, wave});
      return distance(layout, run.state,
                      sampled<2>(layout, [&](const auto &x) { return wave(x, 0.2); }));
    };
    EXPECT_GE(std::log2(error(24) / error(48)), 2.9);
  }
}

TEST(UserEquations, APrescribedBoundaryActsAsARiemannProblem)
{
  const auto law = make_law(Gas<1>());
  const Layout<1> layout = unit_layout<1>(100, 3);
  const std::vector<std::array<Components, 2>> tubes = {{{{1., 0., 1.}, {1e-6, 0., 1e-6}}},
                                                        {{{0.125, 0., 0.1}, {1., 0., 1.}}},
                                                        {{{1., 0., 1.}, {0.125, 0., 0.1}}},
                                                        {{{0.01, 0., 0.01}, {1., 0., 1.}}}};
  for (const auto &tube : tubes) {
    const Solution<1> run(layout, law, [&](const auto &) { return conserved(tube[0]); }, 0.2,
                          {BoundaryKind::outflow,
                           {{1, BoundaryKind::prescribed}},
                           [&](const auto &, double) { return conserved(tube[1]); }});
    const Components w = internal::euler_riemann_solver(1.4)(tube[0], tube[1]).at(0.);
    EXPECT_NEAR(run.history.outflow[0] / (0.2 * w[0] * w[1]), 1., 0.03);
  }
}

/// Sound that only travels along the diagonal.
struct DiagonalSound : Equation<2, 2>
{
  static Variables conserved_variables() { return {{"p"}, {"u"}}; }

  template <class Number>
  Flux<Number> flux(const State<Number> &q) const
  {
    return {State<Number>{q[1], q[0]}, State<Number>{q[1], q[0]}};
  }
};

TEST(UserEquations, TheStepKnowsTheSpeedsBetweenTheAxes)
{
  const auto kernel = make_law(DiagonalSound())->make_kernel({Evolution::flux_splitting});
  std::array<double, 2> state = {1., 2.};
  EXPECT_NEAR(
      kernel->measure({state.data(), 1, 1, 2}, {}, 1, internal::Speeds::in_any_direction).max_speed,
      std::sqrt(2.), 1e-12);
}

struct Decay
{
  template <class Number>
  Number flux(const Number &q, int /*direction*/) const
  {
    return q;
  }

  template <class Number>
  Number source(const Number &q, const Values<1, Number> &x, const double t) const
  {
    return -t * q + sin(2. * M_PI * (x[0] - t)) * std::exp(-0.5 * t * t);
  }
};

TEST(UserEquations, ASourceKeepsThirdOrder)
{
  const auto law = make_law(ScalarLaw<1, Decay>());
  const auto exact = [](const double t) {
    return [t](const Position<1> &x) {
      return Components{(1. + t) * std::exp(-0.5 * t * t) * std::sin(2. * M_PI * (x[0] - t))};
    };
  };
  const auto error = [&](const int cells) {
    const Layout<1> layout = unit_layout<1>(cells, 1);
    return distance(layout, Solution<1>(layout, law, exact(0.), 1., {BoundaryKind::periodic}).state,
                    sampled<1>(layout, exact(1.)));
  };
  EXPECT_GE(std::log2(error(64) / error(128)), 2.9);
}

TEST(UserEquations, AnOperatorThatNeedsEigenvectorsIsRefused)
{
  const Layout<1> layout = unit_layout<1>(4, 3);
  EXPECT_THROW(Stepper<1>(layout, make_law(Gas<1>()), {}, {Evolution::predictor}), InputError);
}
} // namespace
} // namespace Tests
