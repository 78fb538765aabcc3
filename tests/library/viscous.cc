// Viscous terms in a user's program: built-in ones, and those that an equation declares.
#include <active_flux/laws/make_law.h>
#include <active_flux/physics/gas/euler.h>

// xsimd must see the compiler's vector instructions before deal.II does, or GCC 12 warns of them.
#include "cube.h"

namespace ViscousTests
{
using namespace SolverTests;
using ActiveFlux::Position;

/// Two substances that drift apart. The gradient of the first also drives the second.
struct CrossDiffusion : ActiveFlux::Equation<1, 2>
{
  double nu;

  static ActiveFlux::Variables conserved_variables() { return {{"a"}, {"b"}}; }

  template <class Number>
  Flux<Number> flux(const State<Number> &q) const
  {
    return {q};
  }

  template <class Number>
  Flux<Number> viscous_flux(const State<Number> & /*w*/, const Flux<Number> &gradient) const
  {
    return {State<Number>{nu * gradient[0][0], nu * (gradient[0][0] + 2. * gradient[0][1])}};
  }

  template <class Number>
  Number diffusivity(const State<Number> & /*w*/) const
  {
    return Number(2. * nu);
  }
};

/// The terms of `navier-stokes` for a plane shear flow along x, written as a user would.
struct ShearedGas : ActiveFlux::Euler<2>
{
  static constexpr double mu = 0.05, conduction = 1.4 / 0.72;

  template <class Number>
  Flux<Number> viscous_flux(const State<Number> &w, const Flux<Number> &gradient) const
  {
    const Number zero(0.), shear = mu * gradient[1][1], pull = (4. / 3. * mu) * gradient[1][2];
    const Number heat = heat_capacity * (gradient[1][3] - w[3] / w[0] * gradient[1][0]) / w[0];
    return {State<Number>::zero(),
            State<Number>{zero, shear, pull, shear * w[1] + pull * w[2] + mu * conduction * heat}};
  }

  template <class Number>
  Number diffusivity(const State<Number> &w) const
  {
    return mu * conduction / w[0];
  }
};

TEST(Viscous, ADeclaredFluxHasFourthOrderWhetherExplicitOrImplicit)
{
  for (const double nu : {0.01, 0.1}) {
    const auto law = ActiveFlux::make_law(CrossDiffusion{{}, nu});
    std::array<double, 2> errors;
    for (const int fine : {0, 1}) {
      Cube<1> cube(5 + fine);
      const std::map<std::string, double> constants = {{"r", nu * 4. * M_PI * M_PI}, {"pi", M_PI}};
      FunctionParser<1> exact(2);
      exact.initialize("x,t",
                       "exp(-r*t)*sin(2*pi*(x-t)); (exp(-2*r*t) - exp(-r*t))*sin(2*pi*(x-t))",
                       constants, true);
      Solver<1> solver(cube.dof_handler, law, {BoundaryKind::periodic});
      State state, wanted;
      solver.interpolate(exact, state);
      exact.set_time(solver.advance(state, 0., 0.25));
      EXPECT_TRUE(fine == 1 || (solver.history().implicit_steps > 0) == (nu > 0.01));
      EXPECT_NEAR(solver.totals(state)[1], 0., 1e-15);
      solver.interpolate(exact, wanted);
      errors[fine] = (state -= wanted).linfty_norm();
    }
    EXPECT_LT(errors[1], 1e-5);
    EXPECT_GT(std::log2(errors[0] / errors[1]), 3.7);
  }
}

/// The force on the floor under a lid that has moved for long.
double friction_of_couette_flow(const Laws::Pointer<2> &law)
{
  ActiveFlux::Boundaries<2> boundaries = {
      BoundaryKind::no_slip, {{0, BoundaryKind::periodic}, {1, BoundaryKind::periodic}}};
  boundaries.wall_velocity = [](const unsigned int id, const Position<2> &, double) {
    return Position<2>{id == 3 ? 0.2 : 0., 0.};
  };
  dealii::Triangulation<2> mesh;
  dealii::GridGenerator::subdivided_hyper_cube(mesh, 4, 0., 1., true);
  dealii::DoFHandler<2> dof_handler(mesh);
  Solver<2> solver(dof_handler, law, boundaries);
  State state;
  solver.interpolate(FunctionParser<2>("1; 0; 0; 1"), state);
  solver.advance(state, 0., 30.);
  return solver.force(state, 2)[0];
}

TEST(Viscous, ABuiltInAndADeclaredGasDragTheFloorOfCouetteFlow)
{
  for (const auto &law :
       {Laws::navier_stokes<2>(1.4, ShearedGas::mu), ActiveFlux::make_law(ShearedGas())})
    EXPECT_NEAR(friction_of_couette_flow(law), 0.2 * ShearedGas::mu, 1e-6);
}

TEST(Viscous, RefusesWhatCannotWork)
{
  expect_refusal([] { Laws::navier_stokes<1>(1.4, -1.); }, "must not be negative");
  expect_refusal([] { Laws::with_diffusivity<1>(Laws::euler<1>(1.4), {1.}); }, "tracers");
  Cube<2> cube(1);
  const auto solve = [&](const Laws::Pointer<2> &law, const BoundaryKind kind) {
    const Solver<2> solver(cube.dof_handler, law, {kind});
  };
  expect_refusal([&] { solve(Laws::euler<2>(1.4), BoundaryKind::no_slip); }, "inviscid");
  expect_refusal([&] { solve(Laws::navier_stokes<2>(1.4, 1.), BoundaryKind::isothermal_wall); },
                 "no temperature is given");
}
} // namespace ViscousTests
