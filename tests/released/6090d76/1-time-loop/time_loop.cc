// Example 1: your own mesh, time loop and output.
//
// A blast wave runs around a ring-shaped vessel. We solve the Euler equations
//
//   q_t + div f(q) = 0,   q = (density, momentum, energy),
//
// and everything in this program is plain deal.II but for three things: the element, the call that
// sorts the degrees of freedom, and the object that takes a step.

#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/discretization/sort_dofs.h>
#include <active_flux/schemes/laws.h>
#include <active_flux/schemes/stepper.h>

#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/data_out.h>

#include <fstream>
#include <iostream>

using namespace dealii;

// The state is an ordinary finite element function, continuous and biquadratic. So DataOut shows it
// without further ado; two subdivisions bring out the parabolas.
void write(const DoFHandler<2> &dof_handler, const Vector<double> &state, const int number)
{
  DataOut<2> data_out;
  data_out.add_data_vector(
      dof_handler, state,
      std::vector<std::string>{"density", "momentum_x", "momentum_y", "energy"});
  data_out.build_patches(2);
  std::ofstream file("solution-" + std::to_string(number) + ".vtu");
  data_out.write_vtu(file);
}

int main()
try {
  // Any mesh of quadrilaterals will do, with or without hanging nodes.
  Triangulation<2> triangulation;
  GridGenerator::hyper_shell(triangulation, Point<2>(), 0.5, 1., 12);
  triangulation.refine_global(3);

  // The element has the values at the vertices and edge midpoints, and the mean over the cell.
  // Active Flux updates the means with fluxes, as a finite volume method does, and the point values
  // from the equation itself. One copy is needed for each component.
  const auto law = ActiveFlux::Laws::euler<2>(1.4);
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(FESystem<2>(ActiveFlux::FE_ActiveFlux<2>(), law->n_components()));

  // Like DoFRenumbering's functions, this must come before any vector is filled. The layout that it
  // returns says which entry is which.
  const ActiveFlux::Layout<2> layout = ActiveFlux::sort_dofs(dof_handler);

  // VectorTools::interpolate works for smooth data. Ours have a jump, and `sample` gives the cells
  // that it cuts their true averages. We write the data as density, velocity and pressure.
  const auto blast = [&](const ActiveFlux::Position<2> &x) {
    const bool is_inside = std::hypot(x[0] - 0.75, x[1]) < 0.1;
    return law->to_conserved({1., 0., 0., is_inside ? 10. : 0.1});
  };
  Vector<double> state(dof_handler.n_dofs());
  ActiveFlux::sample<2>(layout, blast, state.begin());
  const double initial_mass = layout.totals(state.begin())[0];

  // All boundaries are walls here; `Boundaries` can also tell them apart by their ids. We leave the
  // scheme at its defaults, which keep density and pressure positive.
  ActiveFlux::Stepper<2> stepper(layout, law, {ActiveFlux::BoundaryKind::wall});

  // Each step is as long as the CFL condition allows, but never passes the time that we name.
  double time = 0.;
  write(dof_handler, state, 0);
  for (int frame = 1; frame <= 5; ++frame) {
    while (time < 0.1 * frame)
      time = stepper.step(state, time, 0.1 * frame);
    write(dof_handler, state, frame);
  }

  std::cout << "steps: " << stepper.history().steps << '\n'
            << "change of mass: " << layout.totals(state.begin())[0] - initial_mass << '\n';
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
