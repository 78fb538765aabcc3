// Example 2: a new equation.
//
// equations.h defines a scalar law and a system. Here we check what a new equation should be
// checked for: that smooth solutions converge with third order, and that a hard case stays
// admissible. Neither takes any further code in the equation.

#include "equations.h"

#include <active_flux/laws/make_law.h>
#include <active_flux/solver.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/grid/grid_generator.h>

#include <iostream>

using namespace dealii;
using Law = ActiveFlux::Laws::Pointer<1>;

// Solves on the periodic unit interval, as in example 1, and returns the averages of the first
// component from left to right.
std::vector<double> solve(const Law &law, const std::string &data, const int n_cells)
{
  Triangulation<1> triangulation;
  GridGenerator::subdivided_hyper_cube(triangulation, n_cells);
  DoFHandler<1> dof_handler(triangulation);
  ActiveFlux::Solver<1> solver(dof_handler, law, {ActiveFlux::BoundaryKind::periodic});
  Vector<double> state;
  solver.interpolate(FunctionParser<1>(data, "pi=3.141592653589793"), state);
  solver.advance(state, 0., 0.1);

  // Of the three degrees of freedom that a component has on a cell, the last is its mean.
  const FiniteElement<1> &fe = dof_handler.get_fe();
  Vector<double> values(fe.n_dofs_per_cell());
  std::vector<double> averages;
  for (const auto &cell : dof_handler.active_cell_iterators()) {
    cell->get_dof_values(state, values);
    averages.push_back(values[fe.component_to_system_index(0, 2)]);
  }
  return averages;
}

// Without an exact solution, the order shows in how the gap between two meshes shrinks.
double order(const Law &law, const std::string &data)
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
  const Law traffic = ActiveFlux::make_law(ActiveFlux::ScalarLaw<1, Traffic>());
  const Law gas = ActiveFlux::make_law(IsothermalGas());

  std::cout << "order of traffic: " << order(traffic, "0.25 + 0.2*sin(2*pi*x)") << '\n'
            << "order of gas: " << order(gas, "1.25 + 0.2*sin(2*pi*x); 0.1") << '\n';

  // Two streams part at ten times the speed of sound, and leave almost a vacuum.
  const std::vector<double> density = solve(gas, "1; if(x < 0.5, -10, 10)", 200);
  std::cout << "lowest density: " << *std::min_element(density.begin(), density.end()) << '\n';
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
