// The element and the schemes on deal.II's meshes, as a user's program sees them.
#include "problems.h"

#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/sort_dofs.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/refinement/refinement.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/numerics/vector_tools.h>

#include <gtest/gtest.h>

namespace Tests
{
namespace
{
template <int dim>
struct Mesh
{
  explicit Mesh(const int cells)
  {
    dealii::GridGenerator::subdivided_hyper_cube(triangulation, cells, 0., 1., true);
    dof_handler.reinit(triangulation);
  }

  Layout<dim> distribute(const int n_components, const Paths paths = Paths::any)
  {
    dof_handler.distribute_dofs(dealii::FESystem<dim>(FE_ActiveFlux<dim>(), n_components));
    return sort_dofs(dof_handler, paths);
  }

  void refine_middle()
  {
    for (const auto &cell : triangulation.active_cell_iterators())
      if (std::abs(cell->center()[0] - 0.5) < 0.25 &&
          std::abs(cell->center()[dim - 1] - 0.5) < 0.25)
        cell->set_refine_flag();
    triangulation.execute_coarsening_and_refinement();
  }

  void flag_at_random(Random &random)
  {
    const bool coarsens = random.coin();
    for (const auto &cell : triangulation.active_cell_iterators())
      if (random.between(0., 1.) < (coarsens ? 0.02 : 0.3) && cell->level() < 3)
        cell->set_refine_flag();
      else if (cell->level() > 0)
        cell->set_coarsen_flag();
  }

  dealii::Triangulation<dim> triangulation;
  dealii::DoFHandler<dim> dof_handler;
};

template <int dim>
void check_element()
{
  const FE_ActiveFlux<dim> fe;
  const unsigned int mean = fe.n_dofs_per_cell() - 1;
  const dealii::QGauss<dim> rule(3);
  for (unsigned int i = 0; i <= mean; ++i) {
    double integral = 0.;
    for (unsigned int q = 0; q < rule.size(); ++q)
      integral += rule.weight(q) * fe.shape_value(i, rule.point(q));
    EXPECT_NEAR(integral, i == mean ? 1. : 0., 1e-14);
    for (unsigned int j = 0; j < mean; ++j)
      EXPECT_NEAR(fe.shape_value(i, fe.get_generalized_support_points()[j]), i == j ? 1. : 0.,
                  1e-14);

    // Pointwise, since a wrong prolongation can still keep the mass.
    for (unsigned int child = 0; child < 1U << dim; ++child)
      for (const auto &x : rule.get_points()) {
        double value = 0.;
        for (unsigned int j = 0; j <= mean; ++j)
          value += fe.get_prolongation_matrix(child)(j, i) * fe.shape_value(j, x);
        EXPECT_NEAR(
            value,
            fe.shape_value(i, dealii::GeometryInfo<dim>::child_to_cell_coordinates(x, child)),
            1e-13);
      }
  }
}

TEST(Element, IsDualToItsValuesAndItsMeanAndProlongsExactly)
{
  check_element<1>();
  check_element<2>();
  check_element<3>();
}

TEST(Element, InterpolatesAsSampleDoesOnDistortedCells)
{
  Mesh<2> mesh(4);
  dealii::GridTools::distort_random(0.25, mesh.triangulation);
  const Layout<2> layout = mesh.distribute(1);
  const auto f = [](const auto &x) { return 1. + x[0] * (x[0] - 3. * x[1]); };
  dealii::Vector<double> interpolant(layout.n_dofs());
  dealii::VectorTools::interpolate(mesh.dof_handler, dealii::ScalarFunctionFromFunctionObject<2>(f),
                                   interpolant);
  const std::vector<double> state =
      sampled<2>(layout, [&](const Position<2> &x) { return Components{f(x)}; });
  for (std::size_t i = 0; i < state.size(); ++i)
    EXPECT_NEAR(state[i], interpolant[i], 1e-12);
  EXPECT_NEAR(layout.totals(state.data())[0], 1. + 1. / 3. - 0.75, 1e-13);
}

TEST(SortDofs, RefusesAnotherElement)
{
  Mesh<2> mesh(2);
  EXPECT_THROW(sort_dofs(mesh.dof_handler), InputError);
  mesh.dof_handler.distribute_dofs(dealii::FE_Q<2>(2));
  EXPECT_THROW(sort_dofs(mesh.dof_handler), InputError);
}

/// The error of a wave that has crossed a refined patch.
template <int dim>
double crossing_error(const int cells, const std::shared_ptr<const ConservationLaw<dim>> &law,
                      const TimeField<dim> &primitive, const Scheme &scheme)
{
  Mesh<dim> mesh(cells);
  mesh.refine_middle();
  const Layout<dim> layout = mesh.distribute(law->n_components());
  const TimeField<dim> exact = [&](const Position<dim> &x, double t) {
    return law->to_conserved(primitive(x, t));
  };
  const Solution<dim> run(
      layout, law, [&](const Position<dim> &x) { return primitive(x, 0.); }, 0.4,
      {BoundaryKind::prescribed, {}, exact}, scheme);
  EXPECT_NEAR(layout.totals(run.state.data())[0] + run.history.outflow[0],
              layout.totals(run.initial.data())[0], 1e-13);

  dealii::AffineConstraints<double> constraints;
  dealii::DoFTools::make_hanging_node_constraints(mesh.dof_handler, constraints);
  constraints.close();
  dealii::Vector<double> conforming(run.state.begin(), run.state.end());
  constraints.distribute(conforming);
  for (std::size_t i = 0; i < run.state.size(); ++i)
    EXPECT_NEAR(conforming[i], run.state[i], 1e-13);
  return distance(layout, run.state,
                  sampled<dim>(layout, [&](const Position<dim> &x) { return exact(x, 0.4); }));
}

template <int dim>
void check_crossing(const int cells)
{
  const auto wave = [](const Position<dim> &x, const double t) {
    return 2. + std::sin(5. * (x[0] - t) + 3. * (dim - 1) * (x[dim - 1] - 0.5 * t));
  };
  const auto order = [&](const auto &law, const TimeField<dim> &data, const Scheme &scheme) {
    return std::log2(crossing_error<dim>(cells, law, data, scheme) /
                     crossing_error<dim>(2 * cells, law, data, scheme));
  };
  Position<dim> velocity;
  velocity.back() = 0.5;
  velocity.front() = 1.;
  for (const Evolution evolution : {Evolution::fixpoint, Evolution::flux_splitting})
    EXPECT_GE(order(Laws::advection<dim>(velocity),
                    [&](const auto &x, double t) { return Components{wave(x, t)}; }, {evolution}),
              2.8);
  const auto gas = [&](const Position<dim> &x, const double t) {
    return dim == 1 ? Components{wave(x, t), 1., 1.} : Components{wave(x, t), 1., 0.5, 1.};
  };
  EXPECT_GE(order(Laws::euler<dim>(1.4), gas, {}), 2.8);
}

TEST(Refinement, AWaveCrossesItsBoundaryWithThirdOrder)
{
  check_crossing<1>(128);
  check_crossing<2>(24);
}

template <int dim>
void check_transfers(const std::shared_ptr<const ConservationLaw<dim>> &law, const Field<dim> &data)
{
  Random random(dim);
  Mesh<dim> mesh(dim == 3 ? 2 : 5);
  if constexpr (dim > 1)
    dealii::GridTools::distort_random(dim == 2 ? 0.25 : 0.15, mesh.triangulation);
  Layout<dim> layout = mesh.distribute(law->n_components());
  std::vector<double> state(layout.n_dofs());
  const Range bounds = sample<dim>(
      layout, [&](const Position<dim> &x) { return law->to_conserved(data(x)); }, state.data());
  const Components totals = layout.totals(state.data());
  for (int round = 0; round < (dim == 3 ? 4 : 12); ++round) {
    mesh.flag_at_random(random);
    state = adapt(mesh.triangulation, mesh.dof_handler, layout, *law, state.data(), bounds);
    for (std::size_t c = 0; c < totals.size(); ++c)
      EXPECT_NEAR(layout.totals(state.data())[c] / totals[c], 1., 1e-13);
    std::vector<double> physical = state;
    layout.convert_means(physical.data(), Means::physical);
    for (std::size_t i = 0; i < layout.n_points() + layout.n_cells(); ++i) {
      const Components q = layout.read(physical.data(), layout.place(i));
      ASSERT_TRUE(law->is_admissible(q));
      ASSERT_TRUE(q.size() > 1 || (bounds.lower - 1e-13 <= q[0] && q[0] <= bounds.upper + 1e-13));
    }
  }
}

TEST(Refinement, TransfersKeepTotalsAndAdmissibleStates)
{
  const auto jump = [](const auto &x, double in, double out) {
    return x.front() + 0.3 * x.back() < 0.55 ? in : out;
  };
  check_transfers<1>(Laws::burgers<1>(),
                     [&](const auto &x) { return Components{jump(x, 1., 0.)}; });
  check_transfers<2>(Laws::burgers<2>(),
                     [&](const auto &x) { return Components{jump(x, 1., 0.)}; });
  check_transfers<1>(Laws::euler<1>(1.4), [&](const auto &x) {
    return Components{jump(x, 1., 1e-6), jump(x, 9., -2.), 1e-4};
  });
  check_transfers<2>(Laws::euler<2>(1.4), [&](const auto &x) {
    return Components{jump(x, 1., 1e-6), jump(x, 9., -2.), 1., 1e-4};
  });
  check_transfers<3>(Laws::euler<3>(1.4), [&](const auto &x) {
    return Components{jump(x, 1., 1e-6), jump(x, 9., -2.), 1., 1., 1e-4};
  });
}

template <int dim>
void check_parabola(const int cells, const double distortion, const int n_rounds)
{
  Random random(1);
  Mesh<dim> mesh(cells);
  dealii::GridTools::distort_random(distortion, mesh.triangulation);
  Layout<dim> layout = mesh.distribute(1);
  const Field<dim> parabola = [](const Position<dim> &x) {
    return Components{x[0] * (x[0] - x[1]) + x[1] * x.back()};
  };
  std::vector<double> state = sampled(layout, parabola);
  for (int round = 0; round < n_rounds; ++round) {
    mesh.flag_at_random(random);
    state =
        adapt(mesh.triangulation, mesh.dof_handler, layout, *Laws::burgers<dim>(), state.data());
    const std::vector<double> exact = sampled(layout, parabola);
    for (std::size_t i = 0; i < state.size(); ++i)
      ASSERT_NEAR(state[i], exact[i], 1e-12);
  }
}

TEST(Refinement, TransfersKeepAParabola)
{
  check_parabola<2>(3, 0.25, 8);
  check_parabola<3>(2, 0.15, 3);
}
} // namespace

template <int dim>
Layout<dim> unit_layout(const int cells, const int n_components, const Paths paths)
{
  return Mesh<dim>(cells).distribute(n_components, paths);
}

template Layout<1> unit_layout(int, int, Paths);
template Layout<2> unit_layout(int, int, Paths);
template Layout<3> unit_layout(int, int, Paths);
} // namespace Tests
