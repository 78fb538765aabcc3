// Boxes that a program refines with its own flags, or that the solver adapts by itself.
#include "cube.h"

namespace SolverTests
{
template <int dim>
int largest_jump_at_corners(const dealii::Triangulation<dim> &mesh)
{
  int jump = 0;
  for (const auto &cells : dealii::GridTools::vertex_to_cell_map(mesh))
    for (const auto &a : cells)
      for (const auto &b : cells)
        jump = std::max(jump, a->level() - b->level());
  return jump;
}

/// Every stencil and every ghost is exact for a parabola, so a wrong one shows at once.
template <int dim>
void expect_exact_transport(const unsigned int seed)
{
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> anywhere;
  Cube<dim> cube(2);
  for (int spot = 0; spot < 2; ++spot) {
    dealii::Point<dim> x;
    for (int d = 0; d < dim; ++d)
      x[d] = spot == 0 ? 0.49 : anywhere(random);
    cube.refine_towards(x, 6 - dim);
  }
  EXPECT_GT(largest_jump_at_corners(cube.mesh), 1);

  // The terms in t^2 cancel, so that the boundary data agree with each Runge-Kutta stage.
  const auto law = Laws::euler<dim>(1.4);
  FunctionParser<dim> flow(dim == 2 ? "2 + (x - t)*(y + 0.5*t) + (x - t)^2/2; 1; -0.5; 1"
                                    : "2 + (x - t)*(y + 0.5*t) + 2*(z - 0.5*t)^2; 1; -0.5; 0.5; 1");
  ActiveFlux::Scheme scheme;
  scheme.order = 4;
  scheme.safeguard = false;
  Solver<dim> solver(cube.dof_handler, law,
                     {BoundaryKind::prescribed, {}, ActiveFlux::prescribe<dim>(law, flow)}, scheme);
  EXPECT_TRUE(solver.takes_fast_path()) << solver.describe();
  EXPECT_EQ(solver.scheme().order, 4);

  State state;
  solver.interpolate(flow, state);
  double time = 0.;
  for (int round = 0; round < 3; ++round) {
    for (int step = 0; step < 3; ++step)
      time = solver.step(state, time, 1.);
    for (const auto &cell : cube.mesh.active_cell_iterators())
      if (random() % 16 == 0)
        cell->set_refine_flag();
      else if (round == 1)
        cell->set_coarsen_flag();
    solver.adapt(state);
  }

  flow.set_time(time);
  const dealii::ComponentSelectFunction<dim> density(0, dim + 2);
  State errors(cube.mesh.n_active_cells());
  dealii::VectorTools::integrate_difference(cube.dof_handler, state, flow, errors,
                                            dealii::QGauss<dim>(3),
                                            dealii::VectorTools::Linfty_norm, &density);
  EXPECT_LT(errors.linfty_norm(), 1e-11);
}

TEST(RefinedBoxes, CarryAParabolaExactlyWhateverTheFlags)
{
  for (unsigned int seed = 0; seed < 4; ++seed)
    expect_exact_transport<2>(seed);
  expect_exact_transport<3>(0);
}

TEST(RefinedBoxes, KeepABlastAdmissibleAcrossDeepCornersAndPeriodicSides)
{
  for (const bool is_periodic : {false, true}) {
    Cube<2> cube(3, is_periodic);
    cube.refine_towards({0.1249, 0.4999}, 5);
    Solver<2> solver(cube.dof_handler, Laws::with_tracers<2>(Laws::euler<2>(1.4), {"dye"}),
                     {is_periodic ? BoundaryKind::periodic : BoundaryKind::wall});
    EXPECT_TRUE(solver.takes_fast_path()) << solver.describe();

    State state;
    solver.interpolate(FunctionParser<2>("1; 0; 0; if(x + y < 0.6, 100, 1e-3); x < 0.11"), state);
    const ActiveFlux::Components before = solver.totals(state);
    solver.advance(state, 0., 0.03);
    for (const int c : {0, 3, 4})
      EXPECT_NEAR(solver.totals(state)[c] / before[c], 1., 1e-13);
  }
}

TEST(RefinedBoxes, SayWhyTheyTakeTheGeneralPath)
{
  const auto description = [](Cube<2> &cube, const Laws::Pointer<2> &law) {
    cube.refine_towards({0.01, 0.01}, 1);
    return Solver<2>(cube.dof_handler, law).describe();
  };
  Cube<2> with_field(2), distorted(2), relabelled(2);
  dealii::GridTools::distort_random(0.1, distorted.mesh);
  relabelled.refine_towards({0.01, 0.01}, 1);
  relabelled.mesh.begin_active(3)->face(0)->set_boundary_id(7);

  const auto water = Laws::shallow_water<2>(1.);
  for (const auto &[text, cause] :
       {std::pair{description(with_field, Laws::varying_advection<2>([](const auto &x, double) {
                                return Components{x[1], 0.};
                              })),
                  "a given field"},
        {description(distorted, water), "no box"},
        {description(relabelled, water), "boundary ids"}}) {
    EXPECT_NE(text.find("order 3, and take the general path"), std::string::npos) << text;
    EXPECT_NE(text.find(cause), std::string::npos) << text;
  }

  Cube<2> open(2);
  open.refine_towards({0.4, 0.4}, 1);
  expect_refusal([&] { Solver<2>(open.dof_handler, water, {BoundaryKind::periodic}); },
                 "add_periodicity");
}

TEST(RefinedBoxes, FollowAShockByThemselves)
{
  Cube<2> cube(3);
  Solver<2> solver(cube.dof_handler, Laws::burgers<2>());
  solver.set_adaptivity({3});
  State state;
  solver.interpolate(FunctionParser<2>("x < 0.2"), state);
  solver.advance(state, 0., 1.);

  for (const auto &cell : cube.mesh.active_cell_iterators())
    if (const double distance = std::abs(cell->center()[0] - 0.7); distance < 0.02) {
      EXPECT_EQ(cell->level(), 6);
    } else if (distance > 0.45) {
      EXPECT_EQ(cell->level(), 3);
    }
  EXPECT_LT(error_of(cube.dof_handler, state, FunctionParser<2>("x < 0.7")), 0.01);
}
} // namespace SolverTests
