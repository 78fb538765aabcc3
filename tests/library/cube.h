#pragma once

#include <active_flux/solver.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/numerics/vector_tools.h>

#include <gtest/gtest.h>

#include <random>

/// What the tests of the Solver share.
namespace SolverTests
{
using ActiveFlux::BoundaryKind, ActiveFlux::Solver;
using dealii::FunctionParser;
using State = dealii::Vector<double>;
namespace Laws = ActiveFlux::Laws;

template <int dim>
struct Cube
{
  explicit Cube(const int refinements, [[maybe_unused]] const bool is_periodic = false)
  {
    dealii::GridGenerator::hyper_cube(mesh, 0., 1., true);
    if constexpr (dim > 1) {
      std::vector<
          dealii::GridTools::PeriodicFacePair<typename dealii::Triangulation<dim>::cell_iterator>>
          pairs;
      for (unsigned int d = 0; d < dim && is_periodic; ++d)
        dealii::GridTools::collect_periodic_faces(mesh, 2 * d, 2 * d + 1, d, pairs);
      mesh.add_periodicity(pairs);
    }
    mesh.refine_global(refinements);
    dof_handler.reinit(mesh);
  }

  /// Refines again and again towards a point. Cells that touch at a corner then differ by two
  /// levels.
  void refine_towards(const dealii::Point<dim> &x, const int times)
  {
    for (int i = 0; i < times; ++i) {
      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->bounding_box().point_inside(x))
          cell->set_refine_flag();
      mesh.execute_coarsening_and_refinement();
    }
  }

  dealii::Triangulation<dim> mesh;
  dealii::DoFHandler<dim> dof_handler;
};

/// The L1 distance from a function, as deal.II measures it.
template <int dim>
double error_of(const dealii::DoFHandler<dim> &dof_handler, const State &state,
                const dealii::Function<dim> &exact)
{
  State errors(dof_handler.get_triangulation().n_active_cells());
  dealii::VectorTools::integrate_difference(dof_handler, state, exact, errors,
                                            dealii::QGauss<dim>(3), dealii::VectorTools::L1_norm);
  return errors.l1_norm();
}

inline void expect_refusal(const std::function<void()> &action, const std::string &advice)
{
  try {
    action();
    ADD_FAILURE() << "no error says: " << advice;
  } catch (const ActiveFlux::InputError &error) {
    EXPECT_NE(std::string(error.what()).find(advice), std::string::npos) << error.what();
  }
}
} // namespace SolverTests
