// Example 1: your own mesh, time loop and output.
//
// A blast wave runs around a ring-shaped vessel. We solve the Euler equations
//
//   q_t + div f(q) = 0,   q = (density, momentum, energy),
//
// and everything in this program is plain deal.II but for the solver.

#include <active_flux/solver.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/data_out.h>

#include <fstream>
#include <iostream>

using namespace dealii;

int main()
try {
  // Any mesh of quadrilaterals will do, with or without hanging nodes.
  Triangulation<2> triangulation;
  GridGenerator::hyper_shell(triangulation, Point<2>(), 0.5, 1., 12);
  triangulation.refine_global(3);

  // The solver gives the DoFHandler its element: values at the vertices and at the midpoints of the
  // edges, and the mean over each cell. All boundaries are walls here; `Boundaries` can also tell
  // them apart by their ids. The default scheme keeps density and pressure positive.
  const auto law = ActiveFlux::Laws::euler<2>(1.4);
  DoFHandler<2> dof_handler(triangulation);
  ActiveFlux::Solver<2> solver(dof_handler, law, {ActiveFlux::BoundaryKind::wall});

  // Data are given in the primitive variables: density, velocity and pressure.
  Vector<double> state;
  solver.interpolate(FunctionParser<2>("1; 0; 0; if((x - 0.75)^2 + y^2 < 0.01, 10, 0.1)"), state);
  const double initial_mass = solver.totals(state)[0];

  const ActiveFlux::PrimitiveVariables<2> primitive(law);
  double time = 0.;
  for (int frame = 0; frame <= 5; ++frame) {
    // Each step is as long as the CFL condition allows, and the last one ends at the time we name.
    time = solver.advance(state, time, 0.1 * frame);

    // The state is an ordinary finite element function, continuous and biquadratic. Two
    // subdivisions bring out its parabolas.
    DataOut<2> data_out;
    data_out.add_data_vector(dof_handler, state, primitive);
    data_out.build_patches(2);
    std::ofstream file("solution-" + std::to_string(frame) + ".vtu");
    data_out.write_vtu(file);
  }

  std::cout << "steps: " << solver.history().steps << '\n'
            << "change of mass: " << solver.totals(state)[0] - initial_mass << '\n';
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
