// The Solver, as a user's program sees it.
#include "cube.h"

#include <deal.II/base/parameter_handler.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/fe/mapping_q_cache.h>

namespace SolverTests
{

template <int dim>
double order_of_inflow(const int refinements)
{
  const auto error = [](const int level) {
    Cube<dim> cube(level);
    ActiveFlux::Position<dim> velocity;
    velocity.fill(1.);
    const auto law = Laws::advection<dim>(velocity);
    const std::string sum = std::string("x + y + z").substr(0, 4 * dim - 3);
    FunctionParser<dim> wave("sin(1.3*(" + sum + " - " + std::to_string(dim) + "*t))");
    Solver<dim> solver(cube.dof_handler, dealii::MappingQ<dim>(2), law,
                       {BoundaryKind::prescribed, {}, ActiveFlux::prescribe<dim>(law, wave)});
    State state;
    solver.interpolate(wave, state);
    wave.set_time(solver.advance(state, 0., 0.2));
    return error_of(cube.dof_handler, state, wave);
  };
  return std::log2(error(refinements) / error(refinements + 1));
}

/// Refines and coarsens at random, and returns the amount of momentum that the steps in between
/// make.
double motion_through_adaptation(const Laws::Pointer<2> &law, const dealii::Function<2> &at_rest)
{
  Cube<2> cube(3);
  Solver<2> solver(cube.dof_handler, law, {BoundaryKind::wall});
  State state;
  solver.interpolate(at_rest, state);
  const ActiveFlux::Components before = solver.totals(state);
  std::mt19937 random(1);
  for (int round = 0; round < 6; ++round) {
    for (const auto &cell : cube.mesh.active_cell_iterators())
      if (round % 3 == 2 && cell->level() > 2)
        cell->set_coarsen_flag();
      else if (random() % 4 == 0 && cell->level() < 5)
        cell->set_refine_flag();
    solver.adapt(state);
    solver.advance(state, 0., 0.02);
  }
  for (const int c : {0, ActiveFlux::internal::n_unknowns(*law) - 1})
    EXPECT_NEAR(solver.totals(state)[c], before[c], 1e-13);
  return solver.integrate(state, [](const auto &, const ActiveFlux::Components &q) {
    return std::abs(q[1]) + std::abs(q[2]);
  });
}

TEST(Solver, KeepsALakeAndAnAtmosphereAtRestThroughAnyAdaptation)
{
  const auto bed = [](const ActiveFlux::Position<2> &x) {
    return 0.3 * std::sin(9. * x[0]) * x[1] + (x[0] + 0.2 * x[1] > 0.6 ? 0.5 : 0.);
  };
  const auto water =
      Laws::with_tracers<2>(Laws::on_terrain<2>(Laws::shallow_water<2>(9.81), bed), {"dye"});
  const FunctionParser<2> lake("1 - 0.3*sin(9*x)*y - 0.5*(x + 0.2*y > 0.6); 0; 0; x < y");
  EXPECT_LT(motion_through_adaptation(water, lake), 1e-12);

  const auto air = Laws::under_gravity<2>(
      Laws::euler<2>(1.4), [](const ActiveFlux::Position<2> &x) { return 5. * x[1]; },
      [](const ActiveFlux::Position<2> &x) {
        return ActiveFlux::Components{std::exp(-5. * x[1]), 0., 0., std::exp(-5. * x[1])};
      });
  EXPECT_LT(motion_through_adaptation(air, FunctionParser<2>("exp(-5*y); 0; 0; exp(-5*y)")), 1e-12);
}

TEST(Solver, CountsTheWaterOfInflowsAndInfiltration)
{
  const auto flat = Laws::shallow_water<2>(9.81);
  auto water =
      Laws::on_terrain<2>(flat, [](const ActiveFlux::Position<2> &x) { return 0.1 * x[0]; });
  water = Laws::with_manning<2>(water, "0.03 + 0.07*exp(-depth/0.05)");
  water = Laws::with_inflow<2>(water, {0.5, 0.3}, "a*t", {{"a", 0.2}});
  water = Laws::with_infiltration<2>(water, "0.01");
  expect_refusal([&] { Laws::with_manning<2>(flat, "depth"); }, "Laws::on_terrain");

  Cube<2> cube(3);
  ActiveFlux::Boundaries<2> walls;
  walls.default_kind = BoundaryKind::wall;
  Solver<2> solver(cube.dof_handler, water, walls);
  State state;
  solver.interpolate(FunctionParser<2>("1; 0; 0"), state);
  solver.advance(state, 0., 1.);
  EXPECT_NEAR(solver.totals(state)[0], 1. + 0.1 - 0.01, 1e-13);
  EXPECT_NEAR(solver.history().from_point_sources[0], 0.1, 1e-13);
  EXPECT_NEAR(solver.history().from_sink[0], -0.01, 1e-13);
}

TEST(Solver, GivesAFiniteElementFunctionOfThirdOrder)
{
  EXPECT_GE(order_of_inflow<1>(5), 2.8);
  EXPECT_GE(order_of_inflow<2>(4), 2.8);
  EXPECT_GE(order_of_inflow<3>(3), 2.8);
}

TEST(Solver, KeepsTheNumbersThatItIsGiven)
{
  FunctionParser<2> ramp("(1 + x + 2*y)/(1 + 3*t)");
  const auto law = Laws::burgers<2>();
  const auto error = [&](const bool has_own_numbers) {
    Cube<2> cube(3);
    State state;
    ramp.set_time(0.);
    if (has_own_numbers) {
      cube.dof_handler.distribute_dofs(ActiveFlux::FE_ActiveFlux<2>());
      dealii::DoFRenumbering::Cuthill_McKee(cube.dof_handler);
      state.reinit(cube.dof_handler.n_dofs());
      dealii::VectorTools::interpolate(cube.dof_handler, ramp, state);
    }
    Solver<2> solver(cube.dof_handler, law,
                     {BoundaryKind::prescribed, {}, ActiveFlux::prescribe<2>(law, ramp)});
    if (!has_own_numbers)
      solver.interpolate(ramp, state);
    EXPECT_NEAR(solver.totals(state)[0], 2.5, 1e-13);
    solver.mark_cells(state, {3, 4});
    solver.advance(state, 0., 0.05);
    cube.mesh.begin_active()->set_refine_flag();
    solver.adapt(state);
    ramp.set_time(solver.advance(state, 0.05, 0.1));
    return error_of(cube.dof_handler, state, ramp);
  };
  EXPECT_LT(error(false), 1e-3);
  EXPECT_NEAR(error(true) / error(false), 1., 1e-3);
}

TEST(Solver, NoticesARenumbering)
{
  Cube<2> cube(3);
  Solver<2> solver(cube.dof_handler, Laws::burgers<2>());
  dealii::DoFRenumbering::Cuthill_McKee(cube.dof_handler);
  const FunctionParser<2> parabola("x*x + y");
  dealii::LinearAlgebra::distributed::Vector<double> state;
  solver.interpolate(parabola, state);
  EXPECT_LT(error_of(cube.dof_handler, State(state.begin(), state.end()), parabola), 1e-13);
}

TEST(Solver, FollowsAShockThroughRefinement)
{
  Cube<2> cube(3);
  Solver<2> solver(cube.dof_handler, Laws::euler<2>(1.4), {BoundaryKind::wall});
  State state;
  solver.interpolate(FunctionParser<2>("1; 0; 0; if(x + y < 0.3, 100, 0.01)"), state);
  const ActiveFlux::Components before = solver.totals(state);
  const ActiveFlux::History &history = solver.history();
  for (int round = 0; round < 6; ++round) {
    solver.mark_cells(state, {3, 5});
    solver.adapt(state);
    solver.advance(state, 0.002 * round, 0.002 * (round + 1));
  }
  EXPECT_GT(cube.mesh.n_active_cells(), 64U);
  EXPECT_LT(cube.mesh.n_active_cells(), 1024U);
  EXPECT_GT(history.steps, 6U);
  for (const int c : {0, 3})
    EXPECT_NEAR(solver.totals(state)[c] / before[c], 1., 1e-13);
}

TEST(Solver, AdaptsHexahedraWithinALimit)
{
  Cube<3> cube(2);
  Solver<3> solver(cube.dof_handler, Laws::euler<3>(1.4), {BoundaryKind::wall});
  State state;
  solver.interpolate(FunctionParser<3>("1; 0; 0; 0; if(x + y + z < 0.4, 100, 0.01)"), state);
  const ActiveFlux::Components before = solver.totals(state);
  ActiveFlux::Refinement refinement = {2, 4};
  refinement.variables = {"pressure"};
  refinement.maximum_cells = 400;
  for (int round = 0; round < 4; ++round) {
    solver.mark_cells(state, refinement);
    solver.adapt(state);
    EXPECT_LE(cube.mesh.n_active_cells(), 400U);
    solver.advance(state, 0.002 * round, 0.002 * (round + 1));
  }
  EXPECT_GT(cube.mesh.n_active_cells(), 64U);
  for (const int c : {0, 4})
    EXPECT_NEAR(solver.totals(state)[c] / before[c], 1., 1e-13);
}

TEST(Solver, RefinesForWhatIsAboutToEnter)
{
  Cube<2> cube(3);
  const auto law = Laws::burgers<2>();
  FunctionParser<2> inflow("1 + (t > 0.2)");
  Solver<2> solver(
      cube.dof_handler, law,
      {BoundaryKind::outflow, {{0, BoundaryKind::prescribed}}, ActiveFlux::prescribe(law, inflow)});
  State state;
  solver.interpolate(dealii::Functions::ConstantFunction<2>(1.), state);
  ActiveFlux::Refinement refinement = {3, 4};
  refinement.horizon = 0.15;
  EXPECT_FALSE(solver.mark_cells(state, refinement));
  refinement.time = 0.1;
  EXPECT_TRUE(solver.mark_cells(state, refinement));
}

TEST(Solver, RefusesAStaleState)
{
  Cube<2> cube(2);
  Solver<2> solver(cube.dof_handler, Laws::burgers<2>());
  const dealii::Functions::ConstantFunction<2> one(1.);
  State state;
  expect_refusal([&] { solver.advance(state, 0., 1.); }, "interpolate gives a vector its size");
  solver.interpolate(one, state);
  cube.mesh.refine_global();
  expect_refusal([&] { solver.advance(state, 0., 1.); }, "Solver::adapt");
  solver.interpolate(one, state);
  EXPECT_EQ(solver.step(state, 0., 1e-3), 1e-3);

  dealii::GridTools::scale(2., cube.mesh);
  EXPECT_NEAR(solver.totals(state)[0], 4., 1e-13);
}

TEST(Solver, RefusesWhatDoesNotFitTheLaw)
{
  Cube<2> cube(1);
  const auto law = Laws::shallow_water<2>(1.);
  cube.dof_handler.distribute_dofs(ActiveFlux::FE_ActiveFlux<2>());
  expect_refusal([&] { Solver<2>(cube.dof_handler, law); }, "the equation has 3");
  cube.dof_handler.distribute_dofs(dealii::FESystem<2>(dealii::FE_Q<2>(2), 3));
  expect_refusal([&] { Solver<2>(cube.dof_handler, law); }, "must be FE_ActiveFlux");

  Cube<2> other(1);
  Solver<2> solver(other.dof_handler, law);
  State state;
  expect_refusal([&] { solver.interpolate(FunctionParser<2>("1"), state); },
                 "depth; velocity_x; velocity_y");
  expect_refusal([&] { solver.interpolate(FunctionParser<2>("x - 0.5; 0; 0"), state); },
                 "depth is not positive");
}

TEST(Solver, AdaptsOnCurvedCells)
{
  dealii::Triangulation<2> ring;
  dealii::GridGenerator::hyper_shell(ring, {}, 0.5, 1., 8);
  ring.refine_global();
  dealii::DoFHandler<2> dof_handler(ring);
  const auto law = Laws::shallow_water<2>(1.);
  FunctionParser<2> stream("2; 0.3; 0.1");
  Solver<2> solver(dof_handler, dealii::MappingQ<2>(3), law,
                   {BoundaryKind::prescribed, {}, ActiveFlux::prescribe<2>(law, stream)});
  State state;
  solver.interpolate(stream, state);
  const double water = solver.totals(state)[0];
  EXPECT_NEAR(water, 1.5 * M_PI, 1e-3);
  for (int round = 0; round < 6; ++round) {
    for (const auto &cell : ring.active_cell_iterators())
      cell->center()[round % 2] > 0. && round < 4 ? cell->set_refine_flag()
                                                  : cell->set_coarsen_flag();
    solver.adapt(state);
    solver.step(state, 0., 1.);
    EXPECT_NEAR(solver.totals(state)[0], water, 1e-13);
    EXPECT_LT(error_of(dof_handler, state, FunctionParser<2>("2; 0.6; 0.2")), 1e-12);
  }
}

// The mapping moves and bends the cells of a cube, into a quarter of a tube.
TEST(Solver, MeasuresThroughAMappingOfTheUser)
{
  Cube<3> cube(2);
  dealii::MappingQCache<3> mapping(2);
  mapping.initialize(
      dealii::MappingQ<3>(2), cube.mesh,
      [](const auto &, const dealii::Point<3> &x) {
        const double angle = 0.5 * M_PI * x[1];
        return dealii::Point<3>((1. + x[0]) * std::cos(angle), (1. + x[0]) * std::sin(angle), x[2]);
      },
      false);
  Solver<3> solver(cube.dof_handler, mapping, Laws::euler<3>(1.4), {BoundaryKind::wall});
  State state;
  solver.interpolate(FunctionParser<3>("1 + x; 0; 0; 0; 3"), state);

  EXPECT_NEAR(solver.totals(state)[0], 0.75 * M_PI + 7. / 3., 1e-3);
  EXPECT_NEAR(solver.integrate(state, [](const auto &x, const auto &q) { return q[0] - x[0]; }),
              0.75 * M_PI, 1e-3);
  EXPECT_NEAR(solver.probe(state, {{1.1, 1.2, 0.3}})[0][0], 2.1, 1e-12);
  EXPECT_LT((solver.force(state, 1) - dealii::Point<3>(6., 6., 0.)).norm(), 1e-12);
  expect_refusal([&] { solver.probe(state, {{0.5, 0.5, 0.5}}); }, "outside of the mesh");

  solver.advance(state, 0., 0.2);
  EXPECT_NEAR(solver.probe(state, {{1.1, 1.2, 0.3}})[0][0], 2.1, 1e-3);
}

TEST(Solver, TakesASphericalGeometry)
{
  Cube<1> cube(4);
  Solver<1> solver(cube.dof_handler, Laws::euler<1>(1.4), {BoundaryKind::wall}, {},
                   ActiveFlux::Geometry::spherical);
  State state;
  solver.interpolate(FunctionParser<1>("x^2 + 1; 0; if(x < 0.3, 10, 1)"), state);
  solver.advance(state, 0., 0.5);
  EXPECT_NEAR(solver.totals(state)[0], 4. * M_PI * (1. / 5. + 1. / 3.), 1e-12);
}

TEST(Solver, RefusesCurvesThatItWouldGetWrong)
{
  dealii::Triangulation<2> ring;
  dealii::GridGenerator::hyper_shell(ring, {}, 0.5, 1., 8);
  ring.refine_global();
  dealii::DoFHandler<2> dof_handler(ring);
  const auto law = Laws::burgers<2>();
  ActiveFlux::Scheme fixpoint;
  fixpoint.evolution = ActiveFlux::Evolution::fixpoint;
  expect_refusal([&] { Solver<2>(dof_handler, dealii::MappingQ<2>(2), law, {}, fixpoint); },
                 "straight cells");

  Solver<2> solver(dof_handler, law);
  State state;
  solver.interpolate(dealii::Functions::ConstantFunction<2>(1.), state);
  ring.begin_active()->set_refine_flag();
  expect_refusal([&] { solver.adapt(state); }, "MappingQ");
  ring.begin_active()->clear_refine_flag();
  for (const auto &cell : ring.active_cell_iterators())
    cell->set_coarsen_flag();
  expect_refusal([&] { solver.adapt(state); }, "MappingQ");
}

TEST(PrimitiveVariables, AreThoseOfTheLaw)
{
  const ActiveFlux::PrimitiveVariables<2> primitive(Laws::euler<2>(1.4));
  EXPECT_EQ(primitive.get_names(),
            (std::vector<std::string>{"density", "velocity", "velocity", "pressure"}));
  dealii::DataPostprocessorInputs::Vector<2> inputs;
  inputs.solution_values = {State{2., 2., -4., 10.}, State{-0.5, 0., 0., 1.}};
  std::vector<State> outputs(2, State(4));
  primitive.evaluate_vector_field(inputs, outputs);
  for (int c = 0; c < 4; ++c)
    EXPECT_NEAR(outputs[0][c], (std::array{2., 1., -2., 2.}[c]), 1e-14);
  EXPECT_GT(outputs[1][0], 0.);
}

TEST(Scheme, ReadsItsOptionsFromAParameterHandler)
{
  dealii::ParameterHandler prm;
  ActiveFlux::Scheme::declare_parameters(prm);
  ActiveFlux::Scheme scheme;
  scheme.parse_parameters(prm);
  EXPECT_TRUE(scheme.safeguard && !scheme.cfl);

  prm.parse_input_from_string("subsection Scheme\n set Evolution = flux-splitting\n set CFL = "
                              "1/4\n set Safeguard = false\nend");
  scheme.parse_parameters(prm);
  EXPECT_EQ(scheme.evolution, ActiveFlux::Evolution::flux_splitting);
  EXPECT_EQ(scheme.cfl, 0.25);
  EXPECT_FALSE(scheme.safeguard);

  prm.parse_input_from_string("subsection Scheme\n set Alpha = -1\nend");
  expect_refusal([&] { scheme.parse_parameters(prm); }, "Scheme/Alpha");
}
} // namespace SolverTests
