// Example 3: adaptive refinement on a distributed mesh, with a Trilinos vector.
//
// A column of water collapses in a square basin, and the mesh follows the bore. Run it with any
// number of ranks: mpirun -n 2 ./adaptive_mpi. The structure is that of deal.II's step-40; what
// differs is that a conservation law must keep its totals when the mesh changes.

#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/discretization/sort_dofs.h>
#include <active_flux/schemes/laws.h>
#include <active_flux/schemes/stepper.h>
#include <active_flux/simulation/refinement.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/data_out.h>

#include <iostream>

using namespace dealii;

class Basin
{
public:
  Basin() : triangulation(MPI_COMM_WORLD), dof_handler(triangulation) {}

  void run();

private:
  void set_initial_state();
  void adapt();
  void write(int frame) const;

  // Between two adaptations, no wave may leave the buffer of fine cells around it. A step moves a
  // wave by at most a quarter of a cell, and the default buffer is eight cells wide.
  static constexpr int steps_per_mesh = 32;
  const ActiveFlux::Refinement refinement = {/*coarsest_level=*/4, /*finest_level=*/7};

  const ActiveFlux::Laws::Pointer<2> law = ActiveFlux::Laws::shallow_water<2>(9.81);
  parallel::distributed::Triangulation<2> triangulation;
  DoFHandler<2> dof_handler;
  ActiveFlux::Layout<2> layout;

  // The state needs no ghost entries: a Stepper fetches what it needs from the other ranks.
  TrilinosWrappers::MPI::Vector state;
};

// The first mesh is fitted to the data themselves, which are sampled anew on each level.
void Basin::set_initial_state()
{
  GridGenerator::hyper_cube(triangulation, -1., 1.);
  triangulation.refine_global(refinement.coarsest_level);
  const auto column = [](const ActiveFlux::Position<2> &x) {
    return ActiveFlux::Components{std::hypot(x[0] - 0.2, x[1]) < 0.25 ? 2. : 0.5, 0., 0.};
  };
  for (int level = refinement.coarsest_level;; ++level) {
    dof_handler.distribute_dofs(FESystem<2>(ActiveFlux::FE_ActiveFlux<2>(), law->n_components()));
    layout = ActiveFlux::sort_dofs(dof_handler);
    state.reinit(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
    ActiveFlux::sample<2>(layout, column, state.begin());
    if (level == refinement.finest_level)
      return;
    ActiveFlux::mark_cells(triangulation, dof_handler, layout, *law, state.begin(), refinement);
    triangulation.execute_coarsening_and_refinement();
  }
}

// `mark_cells` only sets deal.II's flags, so KellyErrorEstimator and GridRefinement could take its
// place. `adapt` wraps SolutionTransfer. On its own, that would give a negative depth wherever a
// parabola undershoots at the bore.
void Basin::adapt()
{
  ActiveFlux::mark_cells(triangulation, dof_handler, layout, *law, state.begin(), refinement);
  const std::vector<double> entries =
      ActiveFlux::adapt(triangulation, dof_handler, layout, *law, state.begin());
  state.reinit(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
  std::copy(entries.begin(), entries.end(), state.begin());
}

// DataOut does need the ghost entries.
void Basin::write(const int frame) const
{
  IndexSet relevant;
  DoFTools::extract_locally_relevant_dofs(dof_handler, relevant);
  TrilinosWrappers::MPI::Vector ghosted(dof_handler.locally_owned_dofs(), relevant, MPI_COMM_WORLD);
  ghosted = state;
  DataOut<2> data_out;
  data_out.add_data_vector(dof_handler, ghosted,
                           std::vector<std::string>{"depth", "discharge_x", "discharge_y"});
  data_out.build_patches(2);
  data_out.write_vtu_with_pvtu_record("./", "solution", frame, MPI_COMM_WORLD, 3);
}

void Basin::run()
{
  set_initial_state();
  const double initial_volume = layout.totals(state.begin())[0];

  // A Stepper belongs to one mesh. Its History carries the counts over to the next.
  constexpr double end_time = 0.12;
  ActiveFlux::History history;
  int frame = 0;
  for (double time = 0.; time < end_time; write(frame++)) {
    if (time > 0.)
      adapt();
    ActiveFlux::Stepper<2> stepper(layout, law, {ActiveFlux::BoundaryKind::wall}, {}, history);
    int steps = 0;
    time = stepper.advance(state, time, end_time, [&](double) { return ++steps < steps_per_mesh; });
    history = stepper.history();
  }

  const double change = layout.totals(state.begin())[0] - initial_volume;
  ConditionalOStream(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      << "cells: " << triangulation.n_global_active_cells() << "\nsteps: " << history.steps
      << "\nchange of volume: " << change << '\n';
}

int main(int argc, char **argv)
try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  Basin().run();
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
