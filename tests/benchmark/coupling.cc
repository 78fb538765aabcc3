// What a program pays for calling the Solver once for each step, and for following particles.
#include <active_flux/solver.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <benchmark/benchmark.h>

namespace
{
/// A supersonic stream through the unit square, whose sides are all prescribed.
struct Stream
{
  Stream(const int refinements, const bool is_distorted)
  {
    dealii::GridGenerator::hyper_cube(mesh);
    mesh.refine_global(refinements);
    if (is_distorted)
      dealii::GridTools::distort_random(0.1, mesh);
    dof_handler.reinit(mesh);

    const auto law = ActiveFlux::Laws::euler<2>(1.4);
    solver.emplace(dof_handler, law,
                   ActiveFlux::Boundaries<2>{ActiveFlux::BoundaryKind::prescribed,
                                             {},
                                             ActiveFlux::prescribe<2>(law, flow)});
    solver->interpolate(flow, state);
  }

  static constexpr double end_time = 1e6;
  dealii::Functions::ConstantFunction<2> flow{std::vector{1., 2., 0., 1.}};
  dealii::Triangulation<2> mesh;
  dealii::DoFHandler<2> dof_handler;
  std::optional<ActiveFlux::Solver<2>> solver;
  dealii::Vector<double> state;
};

void time_advance(benchmark::State &timer, const int refinements, const bool is_distorted)
{
  Stream stream(refinements, is_distorted);
  stream.solver->advance(stream.state, 0., Stream::end_time,
                         [&](double) { return timer.KeepRunning(); });
}

void time_single_steps(benchmark::State &timer, const int refinements)
{
  Stream stream(refinements, false);
  for (double time = 0.; timer.KeepRunning();)
    time = stream.solver->step(stream.state, time, Stream::end_time);
}

void time_particles(benchmark::State &timer, const int refinements, const bool is_distorted)
{
  Stream stream(refinements, is_distorted);
  std::vector<dealii::Point<2>> particles(1000);
  for (double angle = 0.; timer.KeepRunning();) {
    for (dealii::Point<2> &x : particles) {
      angle += 1.;
      x = {0.5 + 0.49 * std::cos(angle), 0.5 + 0.49 * std::sin(std::sqrt(2.) * angle)};
    }
    benchmark::DoNotOptimize(stream.solver->probe(stream.state, particles));
  }
}

BENCHMARK_CAPTURE(time_advance, small, 4, false);
BENCHMARK_CAPTURE(time_single_steps, small, 4);
BENCHMARK_CAPTURE(time_advance, box, 6, false);
BENCHMARK_CAPTURE(time_particles, box, 6, false);
BENCHMARK_CAPTURE(time_advance, distorted, 6, true);
BENCHMARK_CAPTURE(time_particles, distorted, 6, true);
} // namespace
