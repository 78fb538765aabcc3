// Random Riemann problems with the default scheme. ACTIVE_FLUX_PROBLEMS sets how many are run for
// each equation.
#include "problems.h"

#include <active_flux/base/exceptions.h>
#include <active_flux/base/values.h>
#include <active_flux/equations/exact/riemann.h>
#include <active_flux/laws/built_in.h>

#include <gtest/gtest.h>

namespace Tests
{
namespace
{
using namespace internal;

struct Problem
{
  Laws::Pointer<1> law;
  RiemannSolver solver;
  std::array<Components, 2> states;
};

/// Ratios up to 1e8, and Mach numbers up to 100.
std::array<Components, 2> gas_states(Random &random, const int n,
                                     const std::function<double(const Components &)> &sound)
{
  const double unit = random.magnitude(1e-6, 1e6);
  const double ratio = random.magnitude(1., 1e8);
  std::array<Components, 2> states;
  for (Components &w : states) {
    w = {unit * random.magnitude(1., ratio), 0.};
    if (n == 3)
      w.push_back(random.magnitude(1., ratio));
    w[1] = (random.coin() ? 1. : -1.) * random.magnitude(0.01, 100.) * sound(w);
  }
  return states;
}

Problem draw(const std::string &name, Random &random)
{
  const double gamma = random.between(1.05, 3.);
  if (name == "euler")
    return {
        Laws::euler<1>(gamma), euler_riemann_solver(gamma),
        gas_states(random, 3, [&](const Components &w) { return std::sqrt(gamma * w[2] / w[0]); })};
  const auto sound = [&](const Components &w) {
    return std::sqrt(gamma * std::pow(w[0], gamma - 1.));
  };
  if (name == "isentropic_euler")
    return {Laws::isentropic_euler<1>(gamma, 1.), isentropic_riemann_solver(gamma, 1.),
            gas_states(random, 2, sound)};
  if (name == "p_system")
    return {Laws::p_system(gamma), p_system_riemann_solver(gamma),
            gas_states(random, 2, [&](const Components &w) { return w[0] * sound(w); })};
  if (name == "shallow_water")
    return {Laws::shallow_water<1>(2.), isentropic_riemann_solver(2., 1.),
            gas_states(random, 2, [&](const Components &w) { return std::sqrt(2. * w[0]); })};
  const auto any = [&] { return random.between(-3., 3.); };
  if (name == "acoustics")
    return {Laws::acoustics<1>(), acoustic_riemann_solver(), {{{any(), any()}, {any(), any()}}}};

  const auto law = name == "advection" ? Laws::advection<1>({any()})
                   : name == "burgers" ? Laws::burgers<1>()
                   : name == "quartic"
                       ? Laws::quartic<1>()
                       : Laws::scalar<1>({name == "cubic" ? "q^3/3" : "q^2/(q^2 + (1 - q)^2/4)"});
  const ScalarFlux flux = {[=](double q) { return law->flux({q}, 0)[0]; },
                           [=](double q) { return law->speeds({q}, 0)[0]; }};
  const auto value = [&] { return name == "buckley_leverett" ? random.between(0., 1.) : any(); };
  return {law, scalar_riemann_solver(flux), {{{value()}, {value()}}}};
}

int n_problems()
{
  const char *const wanted = std::getenv("ACTIVE_FLUX_PROBLEMS");
  return wanted != nullptr ? std::stoi(wanted) : 100;
}

template <int dim>
void check_conservation(const Layout<dim> &layout, const Solution<dim> &run)
{
  const std::vector<double> zero(layout.n_dofs(), 0.);
  for (int c = 0; c < layout.n_components; ++c) {
    const double outflow = run.history.outflow[c];
    const double scale = distance(layout, run.state, zero, c) +
                         distance(layout, run.initial, zero, c) + std::abs(outflow);
    EXPECT_NEAR(layout.totals(run.state.data())[c] + outflow, layout.totals(run.initial.data())[c],
                1e-12 * scale);
  }
}

/// Returns the error of the first component, in units of its range and the length of the domain.
double solve(const Problem &problem, const RiemannFan &fan, const Layout<1> &layout,
             const double jump)
{
  double fastest = std::max(std::abs(fan.slowest), std::abs(fan.fastest));
  for (const Components &w : problem.states)
    for (const double speed : problem.law->speeds(problem.law->to_conserved(w), 0))
      fastest = std::max(fastest, std::abs(speed));
  const double end = 0.35 / fastest;
  const Solution<1> run(
      layout, problem.law,
      [&](const Position<1> &x) { return problem.states[x[0] < jump ? 0 : 1]; }, end);
  check_conservation(layout, run);
  std::vector<double> exact(layout.n_dofs());
  const Range range = sample<1>(
      layout, [&](const Position<1> &x) { return fan.at((x[0] - jump) / end); }, exact.data());

  const double slack = 1e-13 * range.magnitude();
  for (std::size_t i = 0; i < layout.n_points() + layout.n_cells(); ++i) {
    const Components q = layout.read(run.state.data(), layout.place(i));
    EXPECT_TRUE(problem.law->is_admissible(q));
    EXPECT_TRUE(q.size() > 1 || (range.lower - slack <= q[0] && q[0] <= range.upper + slack));
  }
  return distance(layout, run.state, exact) / (range.upper - range.lower);
}

class RandomProblems : public testing::TestWithParam<const char *>
{};

TEST_P(RandomProblems, StayAdmissibleAndFindTheExactSolution)
{
  constexpr int cells = 200;
  std::optional<Layout<1>> layout;
  int n_refined = 0;
  for (int seed = 0, done = 0; done < n_problems(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = draw(GetParam(), random);
    SCOPED_TRACE(testing::PrintToString(problem.states));
    RiemannFan fan;
    try {
      fan = problem.solver(problem.states[0], problem.states[1]);
    } catch (const InputError &) {
      continue; // The p-system has no solution for data that fly apart too fast.
    }
    if (!layout)
      layout = unit_layout<1>(cells, problem.law->n_components());
    const double jump = 0.5 + (random.coin() ? 0. : random.between(0., 1. / cells));
    double error = 0.;
    EXPECT_NO_THROW(error = solve(problem, fan, *layout, jump));
    ++done;

    // Few errors exceed that of a jump which is misplaced by four cells: a contact in fast flow is
    // smeared, or a dense shell is thinner than a cell. These must get there on a finer mesh.
    constexpr double tolerance = 4. / cells;
    n_refined += static_cast<int>(error > tolerance);
    for (int finer = 4 * cells; error > tolerance && finer <= 64 * cells; finer *= 4)
      error = solve(problem, fan, unit_layout<1>(finer, layout->n_components), jump);
    EXPECT_LE(error, tolerance);
  }
  std::cout << n_refined << " of " << n_problems() << " needed a finer mesh.\n";
}

INSTANTIATE_TEST_SUITE_P(Equations, RandomProblems,
                         testing::Values("advection", "burgers", "quartic", "cubic",
                                         "buckley_leverett", "acoustics", "p_system",
                                         "isentropic_euler", "shallow_water", "euler"),
                         [](const auto &info) { return std::string(info.param); });

/// A random state in each quadrant or octant, with ratios up to 1e8 and Mach numbers up to 100.
template <int dim>
void solve_random_corners(const Layout<dim> &layout, const int seed)
{
  SCOPED_TRACE(seed);
  Random random(seed);
  const double gamma = random.between(1.05, 3.);
  const double ratio = random.magnitude(1., 1e8);
  std::array<Components, 1 << dim> states;
  double fastest = 0.;
  for (Components &w : states) {
    w = Components(dim + 2, random.magnitude(1., ratio));
    w[0] = random.magnitude(1., ratio);
    const double sound = std::sqrt(gamma * w[dim + 1] / w[0]);
    const double speed = sound * random.magnitude(0.01, 100.);
    const auto direction = Values<dim>::from([&](int) { return random.between(-1., 1.); });
    for (int d = 0; d < dim; ++d)
      w[1 + d] = speed * direction[d] / std::sqrt(dot(direction, direction));
    fastest = std::max(fastest, speed + sound);
  }
  const double slope = random.coin() ? 0. : random.between(-1., 1.);
  const Field<dim> data = [&](Position<dim> x) {
    x[0] -= slope * (x[1] - 0.5);
    int corner = 0;
    for (int d = 0; d < dim; ++d)
      corner |= static_cast<int>(x[d] < 0.5) << d;
    return states[corner];
  };
  const Boundaries<dim> boundaries = {random.coin() ? BoundaryKind::wall : BoundaryKind::outflow};
  const auto law = Laws::euler<dim>(gamma);
  EXPECT_NO_THROW({
    const Solution<dim> run(layout, law, data, 0.4 / fastest, boundaries);
    check_conservation(layout, run);
    for (std::size_t i = 0; i < layout.n_points() + layout.n_cells(); ++i)
      ASSERT_TRUE(law->is_admissible(layout.read(run.state.data(), layout.place(i))));
  });
}

TEST(RandomCorners, StayAdmissibleInThePlane)
{
  const std::array layouts = {unit_layout<2>(12, 4), unit_layout<2>(12, 4, Paths::general)};
  for (int seed = 0; seed < n_problems(); ++seed)
    solve_random_corners(layouts[seed % 2], seed);
}

TEST(RandomCorners, StayAdmissibleInSpace)
{
  const Layout<3> layout = unit_layout<3>(8, 5);
  for (int seed = 0; seed < n_problems(); ++seed)
    solve_random_corners(layout, seed);
}

/// A gas at rest has speeds that are zero but for rounding errors, and these depend on the units.
template <int dim>
void compare_units(const Layout<dim> &layout, const int n_seeds)
{
  for (int seed = 0; seed < n_seeds; ++seed) {
    Random random(seed);
    std::array<double, 4> densities, pressures;
    for (int quadrant = 0; quadrant < 4; ++quadrant) {
      densities[quadrant] = random.magnitude(0.1, 1.);
      pressures[quadrant] = random.magnitude(0.1, 1.);
    }
    const auto run = [&](const double density, const double speed) {
      const Field<dim> data = [&](const Position<dim> &x) {
        const int quadrant = (x.front() < 0.5 ? 1 : 0) + (x.back() < 0.5 ? 2 : 0);
        Components w(dim + 2, 0.);
        w[0] = density * densities[quadrant];
        w[dim + 1] = density * speed * speed * pressures[quadrant];
        return w;
      };
      std::vector<double> state =
          Solution<dim>(layout, Laws::euler<dim>(1.4), data, 0.15 / speed).state;
      for (double &x : state)
        x /= density;
      return state;
    };
    const double density = random.magnitude(1e-24, 1e6);
    const double speed = random.magnitude(1e-3, 1e6);
    EXPECT_LT(distance(layout, run(1., 1.), run(density, speed)), 1e-11) << "seed " << seed;
  }
}

TEST(RandomGasAtRest, DoesNotDependOnTheUnits)
{
  compare_units(unit_layout<1>(100, 3), n_problems());
  for (const Paths paths : {Paths::any, Paths::general})
    compare_units(unit_layout<2>(24, 4, paths), n_problems() / 4);
  compare_units(unit_layout<3>(10, 5), n_problems() / 20);
}
} // namespace
} // namespace Tests
