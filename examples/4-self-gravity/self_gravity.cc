// Example 4: a gas under its own gravity, coupled to a Poisson solver.
//
// The gas feels the force -density grad(phi), and its mass makes the potential:
//
//   Laplace(phi) = 4 pi G (density - mean density).
//
// In a periodic box, a small wave with the wave number k grows like exp(sigma t) if gravity beats
// the pressure. Jeans (1902) found sigma^2 = 4 pi G density - c^2 k^2, where c is the speed of
// sound. This program measures sigma. The Poisson solver is that of deal.II's step-3, with the
// periodicity of step-45.
#include <active_flux/solver.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/matrix_tools.h>

#include <fstream>
#include <iostream>

using namespace dealii;

// The mean density and the speed of sound are 1, and the wave runs along the diagonal.
constexpr double four_pi_G = 100.;
constexpr double k_squared = 8. * numbers::PI * numbers::PI;

class Gravity
{
public:
  explicit Gravity(const Triangulation<2> &triangulation);
  void solve(const DoFHandler<2> &gas_dofs, const Vector<double> &gas, double delay);

  DoFHandler<2> dof_handler;
  Vector<double> potential;

private:
  AffineConstraints<double> constraints;
  SparseDirectUMFPACK inverse;
};

// Any element would do for the potential, and FE_ActiveFlux has the same space as FE_Q(2). A
// constant in the potential exerts no force, so the mean over one cell is set to zero.
Gravity::Gravity(const Triangulation<2> &triangulation) : dof_handler(triangulation)
{
  dof_handler.distribute_dofs(ActiveFlux::FE_ActiveFlux<2>());
  for (const unsigned int d : {0, 1})
    DoFTools::make_periodicity_constraints(dof_handler, 2 * d, 2 * d + 1, d, constraints);
  constraints.add_line(dof_handler.begin_active()->dof_index(0));
  constraints.close();

  DynamicSparsityPattern entries(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, entries, constraints);
  SparsityPattern pattern;
  pattern.copy_from(entries);
  SparseMatrix<double> matrix(pattern);
  const Function<2> *const no_coefficient = nullptr;
  MatrixCreator::create_laplace_matrix(dof_handler, QGauss<2>(3), matrix, no_coefficient,
                                       constraints);
  inverse.initialize(matrix);
}

// The state of the gas is a finite element function, so FEValues can read it. The potential is that
// of the density a `delay` later, which is density - delay div(momentum) by the conservation of
// mass.
void Gravity::solve(const DoFHandler<2> &gas_dofs, const Vector<double> &gas, const double delay)
{
  const QGauss<2> rule(3);
  FEValues<2> test(dof_handler.get_fe(), rule,
                   update_values | update_gradients | update_JxW_values);
  FEValues<2> gas_values(gas_dofs.get_fe(), rule, update_values);
  std::vector<double> density(rule.size());
  std::vector<Tensor<1, 2>> momentum(rule.size());
  std::vector<types::global_dof_index> indices(test.dofs_per_cell);

  potential.reinit(dof_handler.n_dofs());
  auto gas_cell = gas_dofs.begin_active();
  for (const auto &cell : dof_handler.active_cell_iterators()) {
    test.reinit(cell);
    gas_values.reinit(gas_cell++);
    gas_values[FEValuesExtractors::Scalar(0)].get_function_values(gas, density);
    gas_values[FEValuesExtractors::Vector(1)].get_function_values(gas, momentum);

    Vector<double> load(test.dofs_per_cell);
    for (const unsigned int q : test.quadrature_point_indices())
      for (const unsigned int i : test.dof_indices())
        load(i) -= four_pi_G * test.JxW(q) *
                   ((density[q] - 1.) * test.shape_value(i, q) +
                    delay * momentum[q] * test.shape_grad(i, q));
    cell->get_dof_indices(indices);
    constraints.distribute_local_to_global(load, indices, potential);
  }
  inverse.solve(potential);
  constraints.distribute(potential);
}

int main()
try {
  Triangulation<2> triangulation;
  GridGenerator::hyper_cube(triangulation, 0., 1., /*colorize=*/true);
  triangulation.refine_global(5);

  // The law has a potential, but no function for it: the values will come from the Poisson solver.
  const auto law = ActiveFlux::Laws::under_gravity<2>(ActiveFlux::Laws::euler<2>(5. / 3.));
  DoFHandler<2> dof_handler(triangulation);
  ActiveFlux::Solver<2> solver(dof_handler, law, {ActiveFlux::BoundaryKind::periodic});
  Gravity gravity(triangulation);

  // These are the density, the velocity and the pressure of the growing mode.
  const double sigma = std::sqrt(four_pi_G - k_squared);
  FunctionParser<2> wave(4);
  wave.initialize(
      "x, y",
      "1 + a*cos(k*(x + y)); -a*v*sin(k*(x + y)); -a*v*sin(k*(x + y)); 0.6 + a*cos(k*(x + y))",
      {{"a", 1e-5}, {"k", 2. * numbers::PI}, {"v", sigma / (4. * numbers::PI)}});
  Vector<double> state;
  solver.interpolate(wave, state);

  const auto amplitude = [&] {
    return solver.integrate(state, [](const Point<2> &x, const ActiveFlux::Components &q) {
      return 2. * (q[0] - 1.) * std::cos(2. * numbers::PI * (x[0] + x[1]));
    });
  };
  const double initial_amplitude = amplitude();

  // The solver calls this after each step, when the state is up to date.
  std::ofstream growth("growth.txt");
  solver.signals.post_step.connect(
      [&](const double time) { growth << time << ' ' << amplitude() << '\n'; });

  // The potential is held fixed during a step. Taking that of the middle of the step makes the
  // coupling second-order accurate in time, and so we ask for the length of each step first.
  constexpr double end_time = 0.5;
  for (double time = 0.; time < end_time;) {
    gravity.solve(dof_handler, state, 0.5 * solver.next_step(state, time, end_time));
    solver.set_field(state, "potential", gravity.dof_handler, gravity.potential);
    time = solver.step(state, time, end_time);
  }

  const ActiveFlux::PrimitiveVariables<2> primitive(law);
  DataOut<2> data_out;
  data_out.add_data_vector(dof_handler, state, primitive);
  data_out.build_patches(2);
  std::ofstream file("solution.vtu");
  data_out.write_vtu(file);

  std::cout << "growth rate: " << std::log(amplitude() / initial_amplitude) / end_time << '\n'
            << "growth rate of Jeans: " << sigma << '\n';
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
