// Example 2: a new equation.
//
// equations.h defines a scalar law and a system. Here we check what a new equation should be
// checked for: that smooth solutions converge with third order, and that a hard case stays
// admissible. Neither takes any further code in the equation.

#include "equations.h"

#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/discretization/sort_dofs.h>
#include <active_flux/schemes/make_law.h>
#include <active_flux/schemes/stepper.h>

#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/vector.h>

#include <iostream>

using namespace ActiveFlux;
using Law = std::shared_ptr<const ConservationLaw<1>>;

// Solves on the periodic unit interval, as in example 1, and returns the averages of the first
// component from left to right.
std::vector<double> solve(const Law &law, const Field<1> &data, const int n_cells)
{
  dealii::Triangulation<1> triangulation;
  dealii::GridGenerator::subdivided_hyper_cube(triangulation, n_cells);
  dealii::DoFHandler<1> dof_handler(triangulation);
  dof_handler.distribute_dofs(dealii::FESystem<1>(FE_ActiveFlux<1>(), law->n_components()));
  const Layout<1> layout = sort_dofs(dof_handler);

  // The safeguard keeps a scalar within the range of its data. `sample` has seen more of that range
  // than the state shows, so passing it on spares the smooth extrema.
  dealii::Vector<double> state(dof_handler.n_dofs());
  const History history = {sample<1>(layout, data, state.begin(), {true})};
  Stepper<1>(layout, law, {BoundaryKind::periodic}, Scheme(), history).advance(state, 0., 0.1);

  std::vector<double> averages(n_cells);
  for (int k = 0; k < n_cells; ++k)
    averages[k] = state[layout.average(k)[0]];
  return averages;
}

// Without an exact solution, the order shows in how the gap between two meshes shrinks.
double order(const Law &law, const Field<1> &data)
{
  const auto gap = [&](const int n_cells) {
    const std::vector<double> coarse = solve(law, data, n_cells);
    const std::vector<double> fine = solve(law, data, 2 * n_cells);
    double sum = 0.;
    for (int k = 0; k < n_cells; ++k)
      sum += std::abs(coarse[k] - 0.5 * (fine[2 * k] + fine[2 * k + 1])) / n_cells;
    return sum;
  };
  return std::log2(gap(200) / gap(400));
}

int main()
try {
  // `make_law` compiles all schemes for an equation, with this program's compiler flags. For speed,
  // build with -march=native.
  const Law traffic = make_law(ScalarLaw<1, Traffic>());
  const Law gas = make_law(IsothermalGas());

  const auto wave = [](const Position<1> &x) { return 0.25 + 0.2 * std::sin(2. * M_PI * x[0]); };
  std::cout << "order of traffic: "
            << order(traffic, [&](const Position<1> &x) { return Components{wave(x)}; }) << '\n'
            << "order of gas: "
            << order(gas,
                     [&](const Position<1> &x) {
                       return Components{1. + wave(x), 0.1};
                     })
            << '\n';

  // Two streams part at ten times the speed of sound, and leave almost a vacuum.
  const std::vector<double> density = solve(
      gas,
      [](const Position<1> &x) {
        return Components{1., x[0] < 0.5 ? -10. : 10.};
      },
      200);
  std::cout << "lowest density: " << *std::min_element(density.begin(), density.end()) << '\n';
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
