// A program that does what a parameter file can, and couples a source from a vector of its own:
//
//     client MESH.msh DATA.csv DIRECTORY END_TIME
//
// It resumes if the directory has a checkpoint. test_client.py runs it on several numbers of ranks.
#include <active_flux/files.h>
#include <active_flux/output.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/numerics/vector_tools.h>

#include <iomanip>
#include <iostream>

int main(int argc, char **argv)
try {
  using State = dealii::LinearAlgebra::distributed::Vector<double>;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  dealii::parallel::distributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
  const auto mesh = ActiveFlux::read_gmsh(argv[1], triangulation);
  const auto pressure = ActiveFlux::read_data<1>(argv[2], "pressure");

  const auto law = ActiveFlux::Laws::euler<2>(1.4);
  dealii::DoFHandler<2> dof_handler(triangulation);
  ActiveFlux::Solver<2> solver(dof_handler, *mesh.mapping, law, {ActiveFlux::BoundaryKind::wall});
  solver.set_adaptivity({2});
  solver.track_maxima({"pressure"});

  ActiveFlux::OutputOptions<2> options = {argv[3]};
  options.probes = {{0.5, 0.5}};
  options.forces = {{"right", mesh.boundary_ids.at("right")}};
  ActiveFlux::Output<2> output(solver, options);
  output.notes["restarts"] = {-1.};

  State state;
  double time = 0.;
  if (output.can_resume())
    time = output.resume(state);
  else
    solver.interpolate_conserved(
        [&](const ActiveFlux::Position<2> &x) {
          return law->to_conserved(
              {1., 0., 0., pressure.value(dealii::Point<1>(x[0] + 0.5 * x[1]))});
        },
        state);
  output.notes["restarts"][0] += 1.;

  // Each tenth of a unit of time starts with a kick, and has a heating of its own.
  for (const double end_time = std::stod(argv[4]); time < end_time;) {
    solver.apply(state,
                 [](const dealii::Point<2> &x, ActiveFlux::Components &q) { q[3] += 0.1 * x[1]; });

    dealii::DoFHandler<2> heat_dofs(triangulation);
    heat_dofs.distribute_dofs(dealii::FE_Q<2>(1));
    State heat(heat_dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    heat = 1. + 10. * time;
    solver.set_source("energy", heat_dofs, heat);

    time = solver.advance(state, time, time + 0.1, [&](const double now) {
      output.record(state, now);
      return true;
    });
    output.write_snapshot(state, time);
  }
  output.write_tables(state);
  output.save(state, time);

  // deal.II reads the vector that the solver has written.
  const double energy = dealii::VectorTools::compute_mean_value(*mesh.mapping, dof_handler,
                                                                dealii::QGauss<2>(3), state, 3);
  const double peak =
      dealii::Utilities::MPI::max(solver.maxima("pressure").linfty_norm(), MPI_COMM_WORLD);
  if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << std::setprecision(17) << "order: " << *solver.scheme().order
              << "\nenergy: " << energy << "\npeak: " << peak
              << "\nsteps: " << solver.history().steps
              << "\nrestarts: " << output.notes["restarts"][0] << '\n';
  return 0;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
