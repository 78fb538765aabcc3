// Example 3: adaptive refinement on a distributed mesh, with a Trilinos vector.
//
// A column of water collapses in a square basin, and the mesh follows the bore. Run it with any
// number of ranks: mpirun -n 2 ./adaptive_mpi. The structure is that of deal.II's step-40; what
// differs is that a conservation law must keep its totals when the mesh changes.

#include <active_flux/solver.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/function_parser.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/data_out.h>

#include <iostream>

using namespace dealii;

// The state needs no ghost entries, but DataOut does.
void write(const DoFHandler<2> &dof_handler, const TrilinosWrappers::MPI::Vector &state,
           const DataPostprocessor<2> &variables, const int frame)
{
  const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dof_handler);
  TrilinosWrappers::MPI::Vector ghosted(dof_handler.locally_owned_dofs(), relevant, MPI_COMM_WORLD);
  ghosted = state;
  DataOut<2> data_out;
  data_out.add_data_vector(dof_handler, ghosted, variables);
  data_out.build_patches(2);
  data_out.write_vtu_with_pvtu_record("./", "solution", frame, MPI_COMM_WORLD, 3);
}

int main(int argc, char **argv)
try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const ActiveFlux::Refinement refinement = {/*coarsest_level=*/4, /*finest_level=*/7};
  parallel::distributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(triangulation, -1., 1.);
  triangulation.refine_global(refinement.coarsest_level);

  const auto law = ActiveFlux::Laws::shallow_water<2>(9.81);
  DoFHandler<2> dof_handler(triangulation);
  ActiveFlux::Solver<2> solver(dof_handler, law, {ActiveFlux::BoundaryKind::wall});

  // The first mesh is fitted to the data themselves, which are interpolated anew on each level.
  const FunctionParser<2> column("if((x - 0.2)^2 + y^2 < 0.25^2, 2, 0.5); 0; 0");
  TrilinosWrappers::MPI::Vector state;
  solver.interpolate(column, state);
  for (int level = refinement.coarsest_level; level < refinement.finest_level; ++level) {
    solver.mark_cells(state, refinement);
    triangulation.execute_coarsening_and_refinement();
    solver.interpolate(column, state);
  }
  const double initial_volume = solver.totals(state)[0];

  constexpr double end_time = 0.12;
  int frame = 0;
  for (double time = 0.; time < end_time; ++frame) {
    // Between two adaptations, no wave may leave the buffer of fine cells around it. The default
    // buffer lasts for 32 steps. `set_adaptivity` would leave all of this to the solver.
    time = solver.advance(state, time, end_time,
                          [&](double) { return solver.history().steps % 32 != 0; });
    write(dof_handler, state, ActiveFlux::PrimitiveVariables<2>(law), frame);

    // `mark_cells` only sets deal.II's flags, so KellyErrorEstimator and GridRefinement could take
    // its place. `adapt` stands in for SolutionTransfer, which would give a negative depth
    // wherever a parabola undershoots at the bore.
    solver.mark_cells(state, refinement);
    solver.adapt(state);
  }

  const double change = solver.totals(state)[0] - initial_volume;
  ConditionalOStream(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      << "cells: " << triangulation.n_global_active_cells() << "\nsteps: " << solver.history().steps
      << "\nchange of volume: " << change << '\n';
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
