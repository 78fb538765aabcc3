// What a program needs to couple the Solver to another solver, or to particles.
#include "cube.h"

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

namespace SolverTests
{
using ActiveFlux::Components, ActiveFlux::Position;

/// A function of the program's own, on the mesh of a solver.
struct OwnField
{
  OwnField(const dealii::Triangulation<2> &mesh, const dealii::FiniteElement<2> &fe,
           const std::string &formula)
      : dof_handler(mesh)
  {
    dof_handler.distribute_dofs(fe);
    values.reinit(dof_handler.n_dofs());
    dealii::VectorTools::interpolate(dof_handler, FunctionParser<2>(formula), values);
  }

  dealii::DoFHandler<2> dof_handler;
  State values;
};

void refine_left_half(Solver<2> &solver, Cube<2> &cube, State &state)
{
  for (const auto &cell : cube.mesh.active_cell_iterators())
    if (cell->center()[0] < 0.5)
      cell->set_refine_flag();
  solver.adapt(state);
}

double distance(State a, const State &b)
{
  return (a -= b).linfty_norm();
}

TEST(Steps, AreKnownBeforeAndSignalledAfter)
{
  Cube<2> cube(3);
  Solver<2> solver(cube.dof_handler, Laws::euler<2>(1.4), {BoundaryKind::periodic});
  State state;
  solver.interpolate(FunctionParser<2>("1 + 0.01*sin(2*_pi*x); 1; 0; 1"), state);
  const double first = solver.next_step(state, 0., 1.);
  EXPECT_EQ(solver.step(state, 0., 1.), first);
  expect_refusal([&] { solver.advance(state, first, 0.); }, "earlier time");
  expect_refusal([&] { solver.step(state, first, std::nan("")); }, "earlier time");

  // Within `keep_going`, measurements see the same solution as a slot does.
  State other = state;
  std::vector<double> within, after;
  solver.advance(other, 0., 0.1, [&](double) {
    within.push_back(solver.probe(other, {{0.3, 0.3}})[0][0]);
    expect_refusal([&] { solver.adapt(other); }, "post_step");
    return true;
  });
  solver.signals.post_step.connect([&](double) {
    State value(4);
    dealii::VectorTools::point_value(cube.dof_handler, state, {0.3, 0.3}, value);
    after.push_back(value[0]);
  });
  solver.advance(state, 0., 0.1);
  ASSERT_EQ(within.size(), after.size());
  EXPECT_GT(after.size(), 2U);
  EXPECT_LT(distance(State(within.begin(), within.end()), State(after.begin(), after.end())),
            1e-13);
}

TEST(Steps, LookAtTheBoundaryNoMoreOftenThanTheirStagesDo)
{
  Cube<2> cube(3);
  const auto law = Laws::euler<2>(1.4);
  std::set<double> times;
  const auto inflow = [&](const Position<2> &, const double t) {
    times.insert(t);
    return law->to_conserved({1., 2., 0., 1.});
  };
  Solver<2> solver(cube.dof_handler, law, {BoundaryKind::prescribed, {}, inflow});
  State state;
  solver.interpolate(FunctionParser<2>("1; 2; 0; 1"), state);
  solver.step(state, 0., 0.1);
  EXPECT_LE(times.size(), 7U);
}

TEST(Steps, FindAPulseWhileNothingMoves)
{
  Cube<1> cube(5);
  const auto pulse = [](const Position<1> &, const double t) {
    return Components{std::abs(t - 0.3) < 0.05 ? 1. : 0.};
  };
  Solver<1> solver(cube.dof_handler, Laws::burgers<1>(),
                   {BoundaryKind::outflow, {{0, BoundaryKind::prescribed}}, pulse});
  State state;
  solver.interpolate(dealii::Functions::ZeroFunction<1>(), state);
  for (double time = 0.; time < 1.;)
    time = solver.step(state, time, 1.);
  EXPECT_NEAR(solver.totals(state)[0], 0.05, 0.005);
}

TEST(Apply, ChangesPointsAndAveragesAlike)
{
  for (const bool is_box : {true, false}) {
    Cube<2> cube(3, true);
    if (!is_box)
      dealii::GridTools::distort_random(0.1, cube.mesh);
    cube.refine_towards({0.3, 0.3}, 1);
    Solver<2> solver(cube.dof_handler, Laws::burgers<2>(), {BoundaryKind::periodic});
    State state;
    solver.interpolate(FunctionParser<2>("2 + sin(2*_pi*x)"), state);
    solver.apply(state, [](const dealii::Point<2> &x, Components &q) {
      q[0] = q[0] * q[0] + std::cos(2. * M_PI * x[1]);
    });
    EXPECT_NEAR(solver.totals(state)[0], 4.5, 1e-3);
    EXPECT_LT(
        error_of(cube.dof_handler, state, FunctionParser<2>("(2 + sin(2*_pi*x))^2 + cos(2*_pi*y)")),
        0.01);

    // This function is neither periodic nor a parabola.
    solver.apply(
        state, [](const dealii::Point<2> &x, Components &q) { q[0] = std::exp(x[0] + 3. * x[1]); });
    dealii::AffineConstraints<double> constraints;
    if (!is_box)
      dealii::DoFTools::make_hanging_node_constraints(cube.dof_handler, constraints);
    for (const unsigned int d : {0, 1})
      dealii::DoFTools::make_periodicity_constraints(cube.dof_handler, 2 * d, 2 * d + 1, d,
                                                     constraints);
    State constrained = state;
    constraints.distribute(constrained);
    EXPECT_LT(distance(state, constrained), 1e-13);
  }
}

TEST(Apply, LeavesTheStateIfTheResultIsNotAdmissible)
{
  Cube<1> cube(3);
  Solver<1> solver(cube.dof_handler, Laws::euler<1>(1.4));
  State state;
  solver.interpolate(FunctionParser<1>("1; 0; 1"), state);
  const State before = state;
  expect_refusal(
      [&] { solver.apply(state, [](const auto &x, Components &q) { q[2] -= 3. * x[0]; }); },
      "pressure is not positive");
  EXPECT_EQ(distance(state, before), 0.);
}

// Each field is a parabola, which the vector and its transfer hold exactly.
TEST(Fields, FromVectorsActAsTheirFunctionsDo)
{
  const auto result = [](const Laws::Pointer<2> &law, const std::string &data,
                         const std::function<void(Solver<2> &, Cube<2> &, State &)> &set) {
    Cube<2> cube(3);
    Solver<2> solver(cube.dof_handler, law);
    State state;
    solver.interpolate(FunctionParser<2>(data), state);
    set(solver, cube, state);
    solver.advance(state, 0., 0.05);
    refine_left_half(solver, cube, state);
    solver.advance(state, 0.05, 0.1);
    return state;
  };
  const auto nothing = [](auto &, auto &, auto &) {};
  const auto gas = Laws::euler<2>(1.4);
  const std::string data = "1 + 0.1*x; 0.1; 0; 1";

  const State by_potential =
      result(Laws::under_gravity<2>(gas), data, [](auto &solver, auto &cube, auto &state) {
        const OwnField field(cube.mesh, dealii::FE_Q<2>(2), "x*x + y");
        solver.set_field(state, "potential", field.dof_handler, field.values);
      });
  const auto potential = [](const Position<2> &x) { return x[0] * x[0] + x[1]; };
  EXPECT_LT(distance(by_potential, result(Laws::under_gravity<2>(gas, potential), data, nothing)),
            1e-10);

  const State by_source = result(gas, data, [](auto &solver, auto &cube, auto &) {
    const OwnField field(cube.mesh, dealii::FESystem<2>(dealii::FE_Q<2>(2), 2), "7; x*y");
    solver.set_source("energy", field.dof_handler, field.values, 1);
  });
  EXPECT_LT(
      distance(by_source, result(Laws::with_source(*gas, {"0", "0", "0", "x*y"}), data, nothing)),
      1e-10);

  const auto carried_by = [](const double shear) {
    return Laws::varying_advection<2>(
        [=](const Position<2> &x, double) {
          return Components{shear * x[1] * x[1], 0.5};
        },
        true);
  };
  const State by_velocity =
      result(carried_by(0.), "x*y", [](auto &solver, auto &cube, auto &state) {
        const OwnField field(cube.mesh, dealii::FE_Q<2>(2), "y*y");
        solver.set_field(state, "velocity_x", field.dof_handler, field.values);
      });
  EXPECT_LT(distance(by_velocity, result(carried_by(1.), "x*y", nothing)), 1e-10);
}

TEST(Fields, MayChangeBetweenStepsAndAreNeverLostInSilence)
{
  Cube<2> cube(2);
  Solver<2> solver(cube.dof_handler, Laws::euler<2>(1.4), {BoundaryKind::wall});
  const FunctionParser<2> at_rest("1; 0; 0; 0.4");
  State state;
  solver.interpolate(at_rest, state);

  OwnField heat(cube.mesh, dealii::FE_DGQ<2>(0), "1");
  for (const double time : {0., 1.}) {
    solver.set_source("energy", heat.dof_handler, heat.values);
    solver.advance(state, time, time + 1.);
    heat.values *= 3.;
  }
  EXPECT_NEAR(solver.totals(state)[3], 5., 1e-12);

  expect_refusal([&] { solver.set_source("enrgy", heat.dof_handler, heat.values); },
                 "did you mean 'energy'");
  expect_refusal([&] { solver.set_source("energy", heat.dof_handler, state); }, "entries");
  expect_refusal([&] { solver.set_field(state, "potential", heat.dof_handler, heat.values); },
                 "no given field");

  cube.mesh.refine_global();
  solver.interpolate(at_rest, state);
  expect_refusal([&] { solver.advance(state, 0., 1.); }, "set it again");
}

TEST(Probes, FollowParticlesOnAnyMesh)
{
  std::mt19937 random(3);
  std::uniform_real_distribution<double> anywhere;
  for (const bool is_box : {true, false}) {
    Cube<2> cube(3);
    if (!is_box)
      dealii::GridTools::distort_random(0.2, cube.mesh);
    cube.refine_towards({0.3, 0.3}, 3);
    Solver<2> solver(cube.dof_handler, Laws::burgers<2>());
    State state;
    solver.interpolate(FunctionParser<2>("x*y + 2*x"), state);

    for (int round = 0; round < 2; ++round) {
      std::vector<dealii::Point<2>> particles = {{0., 0.}, {1., 1.}, {0.25, 0.25}};
      while (particles.size() < 300)
        particles.emplace_back(anywhere(random), anywhere(random));
      const std::vector<Components> found = solver.probe(state, particles);
      for (std::size_t i = 0; i < particles.size(); ++i)
        EXPECT_NEAR(found[i][0], particles[i][0] * (particles[i][1] + 2.), 1e-11);
    }
    expect_refusal([&] { solver.probe(state, {{0.5, 1.01}}); }, "outside of the mesh");
    expect_refusal([&] { solver.probe(state, {{0.5, std::nan("")}}); }, "outside of the mesh");
  }
}

template <int dim>
void expect_constraints_of_lagrange()
{
  // The finer cells on one periodic side hang on the coarser ones on the other.
  Cube<dim> cube(1, true);
  cube.refine_towards({}, 1);
  const auto constraints_of = [&](const dealii::FiniteElement<dim> &fe) {
    cube.dof_handler.distribute_dofs(dealii::FESystem<dim>(fe, 2));
    dealii::AffineConstraints<double> constraints;
    dealii::DoFTools::make_hanging_node_constraints(cube.dof_handler, constraints);
    dealii::DoFTools::make_periodicity_constraints(cube.dof_handler, 0, 1, 0, constraints);
    constraints.close();
    std::set<std::tuple<std::size_t, std::size_t, double>> weights;
    for (const auto &line : constraints.get_lines())
      for (const auto &[column, weight] : line.entries)
        weights.emplace(line.index, column, std::round(1e12 * weight));
    return weights;
  };
  const auto of_lagrange = constraints_of(dealii::FE_Q<dim>(2));
  EXPECT_FALSE(of_lagrange.empty());
  EXPECT_EQ(constraints_of(ActiveFlux::FE_ActiveFlux<dim>()), of_lagrange);

  std::vector<std::vector<bool>> modes;
  dealii::DoFTools::extract_constant_modes(cube.dof_handler, dealii::ComponentMask(), modes);
  ASSERT_EQ(modes.size(), 2U);
  EXPECT_LT(error_of(cube.dof_handler, State(modes[1].begin(), modes[1].end()),
                     FunctionParser<dim>("0; 1")),
            1e-13);
}

TEST(Element, HasPeriodicityConstraintsAndConstantModes)
{
  expect_constraints_of_lagrange<2>();
  expect_constraints_of_lagrange<3>();
}
} // namespace SolverTests
