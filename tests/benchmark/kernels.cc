// The same kernels on packs and on doubles, through a Stepper on deal.II's mesh and vector.
#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/discretization/sort_dofs.h>
#include <active_flux/equations/burgers.h>
#include <active_flux/equations/euler.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/make_law.h>
#include <active_flux/schemes/stepper.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/vector.h>

#include <benchmark/benchmark.h>

namespace
{
using namespace ActiveFlux;

template <int dim>
void time_steps(benchmark::State &timer, const Laws::Pointer<dim> &law, const Scheme &scheme)
{
  dealii::Triangulation<dim> mesh;
  dealii::GridGenerator::subdivided_hyper_cube(mesh, dim == 1 ? 4096 : 256, 0., 1., true);
  dealii::DoFHandler<dim> dof_handler(mesh);
  dof_handler.distribute_dofs(dealii::FESystem<dim>(FE_ActiveFlux<dim>(), law->n_components()));
  const Layout<dim> layout = sort_dofs(dof_handler);
  dealii::Vector<double> initial(layout.n_dofs());
  const Field<dim> wave = [&](const Position<dim> &x) {
    return law->to_conserved(
        Components(law->n_components(), 1. + 0.2 * std::sin(2. * M_PI * (x.front() + x.back()))));
  };
  sample(layout, wave, initial.begin());

  Stepper<dim> stepper(layout, law, {BoundaryKind::periodic}, scheme);
  while (timer.KeepRunning()) {
    dealii::Vector<double> state = initial;
    stepper.advance(state, 0., 0.05);
  }
  timer.counters["cell_updates"] = {static_cast<double>(stepper.history().cell_updates),
                                    benchmark::Counter::kIsRate};
}

/// The arithmetic limit: independent fused multiply-adds on packs.
void time_arithmetic(benchmark::State &timer)
{
  constexpr int n_chains = 12;
  constexpr int length = 10000;
  Values<n_chains, Pack> x = Values<n_chains, Pack>::from([](const int i) { return i; });
  Pack factor(0.5);
  while (timer.KeepRunning()) {
    benchmark::DoNotOptimize(factor);
    for (int i = 0; i < length; ++i)
      x = Values<n_chains, Pack>::from(
          [&](const int k) { return xsimd::fma(x[k], factor, factor); });
    benchmark::DoNotOptimize(x);
  }
  timer.counters["pack_operations"] = {1. * n_chains * length,
                                       benchmark::Counter::kIsIterationInvariantRate};
}

/// The memory limit: a copy between two arrays that no cache holds.
void time_memory(benchmark::State &timer)
{
  const std::vector<double> source(1 << 25, 1.);
  std::vector<double> target(source.size());
  while (timer.KeepRunning()) {
    std::transform(source.begin(), source.end(), target.begin(),
                   [](const double x) { return 2. * x; });
    benchmark::DoNotOptimize(target.data());
  }
  timer.counters["bytes_read_and_written"] = {2. * sizeof(double) * source.size(),
                                              benchmark::Counter::kIsIterationInvariantRate};
}
} // namespace

int main(int argc, char **argv)
{
  dealii::MultithreadInfo::set_thread_limit(1);
  const Scheme bare = {Evolution::automatic, true, 0.5, Limiter::none, false};
  benchmark::RegisterBenchmark("euler_1d/simd", time_steps<1>, Laws::euler<1>(1.4), bare);
  benchmark::RegisterBenchmark("euler_1d/scalar", time_steps<1>, make_law<double>(Euler<1>()),
                               bare);
  benchmark::RegisterBenchmark("burgers_2d/simd", time_steps<2>, Laws::burgers<2>(), bare);
  benchmark::RegisterBenchmark("burgers_2d/scalar", time_steps<2>, make_law<double>(Burgers<2>()),
                               bare);
  benchmark::RegisterBenchmark("limit/arithmetic", time_arithmetic);
  benchmark::RegisterBenchmark("limit/memory", time_memory);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
