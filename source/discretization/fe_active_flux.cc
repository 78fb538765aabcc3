#include <active_flux/discretization/fe_active_flux.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/tensor_product_polynomials.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_tools.h>

namespace ActiveFlux
{
namespace
{
using namespace dealii;

template <int dim>
constexpr unsigned int n_nodes = dim == 1 ? 3 : 9;

/// The cell's centre is the last node of FE_Q(2), and the mean takes its place.
template <int dim>
constexpr unsigned int centre = n_nodes<dim> - 1;

/// The weight of a node of FE_Q(2) in Simpson's rule.
template <int dim>
double simpson_weight(const unsigned int node)
{
  static const QSimpson<dim> rule;
  static const auto order = FETools::hierarchic_to_lexicographic_numbering<dim>(2);
  return rule.weight(order[node]);
}

/// The Lagrange basis phi, recombined so that only the last function has a mean:
/// psi_i = phi_i - (w_i / w_c) phi_c and psi_c = phi_c / w_c, with the Simpson weights w.
template <int dim>
class Basis : public ScalarPolynomialsBase<dim>
{
public:
  Basis()
      : ScalarPolynomialsBase<dim>(2, n_nodes<dim>),
        lagrange(Polynomials::LagrangeEquidistant::generate_complete_basis(2))
  {
    lagrange.set_numbering(FETools::hierarchic_to_lexicographic_numbering<dim>(2));
  }

  void evaluate(const Point<dim> &p, std::vector<double> &values,
                std::vector<Tensor<1, dim>> &first, std::vector<Tensor<2, dim>> &second,
                std::vector<Tensor<3, dim>> &third,
                std::vector<Tensor<4, dim>> &fourth) const override
  {
    lagrange.evaluate(p, values, first, second, third, fourth);
    const auto recombine_all = [](auto &phi) {
      for (unsigned int i = 0; i < phi.size(); ++i)
        phi[i] = recombine(i, [&](const unsigned int j) { return phi[j]; });
    };
    recombine_all(values);
    recombine_all(first);
    recombine_all(second);
    recombine_all(third);
    recombine_all(fourth);
  }

  double compute_value(const unsigned int i, const Point<dim> &p) const override
  {
    return recombine(i, [&](const unsigned int j) { return lagrange.compute_value(j, p); });
  }

  Tensor<1, dim> compute_1st_derivative(const unsigned int i, const Point<dim> &p) const override
  {
    return derivative<1>(i, p);
  }

  Tensor<2, dim> compute_2nd_derivative(const unsigned int i, const Point<dim> &p) const override
  {
    return derivative<2>(i, p);
  }

  Tensor<3, dim> compute_3rd_derivative(const unsigned int i, const Point<dim> &p) const override
  {
    return derivative<3>(i, p);
  }

  Tensor<4, dim> compute_4th_derivative(const unsigned int i, const Point<dim> &p) const override
  {
    return derivative<4>(i, p);
  }

  Tensor<1, dim> compute_grad(const unsigned int i, const Point<dim> &p) const override
  {
    return derivative<1>(i, p);
  }

  Tensor<2, dim> compute_grad_grad(const unsigned int i, const Point<dim> &p) const override
  {
    return derivative<2>(i, p);
  }

  std::unique_ptr<ScalarPolynomialsBase<dim>> clone() const override
  {
    return std::make_unique<Basis>(*this);
  }

  std::string name() const override { return "ActiveFluxBasis"; }

  std::size_t memory_consumption() const override { return lagrange.memory_consumption(); }

private:
  template <class Phi>
  static auto recombine(const unsigned int i, const Phi &phi)
  {
    const auto bubble = phi(centre<dim>) / simpson_weight<dim>(centre<dim>);
    return i == centre<dim> ? bubble : phi(i) - simpson_weight<dim>(i) * bubble;
  }

  template <int order>
  Tensor<order, dim> derivative(const unsigned int i, const Point<dim> &p) const
  {
    return recombine(
        i, [&](const unsigned int j) { return lagrange.template compute_derivative<order>(j, p); });
  }

  TensorProductPolynomials<dim> lagrange;
};

/// A child's mean is a share of its parent's; point values are copied.
template <int dim>
std::vector<bool> only_the_mean()
{
  std::vector<bool> flags(n_nodes<dim>, false);
  flags.back() = true;
  return flags;
}
} // namespace

template <int dim>
FE_ActiveFlux<dim>::FE_ActiveFlux()
    : FE_Poly<dim>(Basis<dim>(),
                   FiniteElementData<dim>(std::vector<unsigned int>(dim + 1, 1), 1, 2,
                                          FiniteElementData<dim>::H1),
                   only_the_mean<dim>(),
                   std::vector<ComponentMask>(n_nodes<dim>, ComponentMask(1, true)))
{
  // The bubble vanishes on the faces, so there the two elements are the same.
  const FE_Q<dim> lagrange(2);
  const std::vector<Point<dim>> &nodes = lagrange.get_unit_support_points();
  this->generalized_support_points = nodes;
  this->unit_face_support_points[0] = lagrange.get_unit_face_support_points();
  if constexpr (dim > 1)
    this->interface_constraints = lagrange.constraints();

  this->reinit_restriction_and_prolongation_matrices();
  using Cell = GeometryInfo<dim>;
  for (unsigned int c = 1; c <= RefinementCase<dim>::isotropic_refinement; ++c) {
    const RefinementCase<dim> refinement(c);
    const unsigned int n_children = Cell::n_children(refinement);
    for (unsigned int child = 0; child < n_children; ++child) {
      FullMatrix<double> &prolongation = this->prolongation[c - 1][child];
      FullMatrix<double> &restriction = this->restriction[c - 1][child];
      for (unsigned int i = 0; i < n_nodes<dim>; ++i) {
        const Point<dim> x = Cell::child_to_cell_coordinates(nodes[i], child, refinement);
        for (unsigned int j = 0; j < n_nodes<dim>; ++j) {
          const double value = this->poly_space->compute_value(j, x);
          prolongation(centre<dim>, j) += simpson_weight<dim>(i) * value;
          if (i != centre<dim>)
            prolongation(i, j) = value;
          if (j != centre<dim> && x.distance(nodes[j]) < 0.1)
            restriction(j, i) = 1.;
        }
      }
      restriction(centre<dim>, centre<dim>) = 1. / n_children;
    }
  }
}

template <int dim>
std::string FE_ActiveFlux<dim>::get_name() const
{
  return "FE_ActiveFlux<" + std::to_string(dim) + ">";
}

template <int dim>
std::unique_ptr<FiniteElement<dim>> FE_ActiveFlux<dim>::clone() const
{
  return std::make_unique<FE_ActiveFlux>(*this);
}

template <int dim>
bool FE_ActiveFlux<dim>::has_support_on_face(const unsigned int shape_index,
                                             const unsigned int face_index) const
{
  const double coordinate = this->generalized_support_points[shape_index][face_index / 2];
  return std::abs(coordinate - face_index % 2) < 0.1;
}

template <int dim>
void FE_ActiveFlux<dim>::convert_generalized_support_point_values_to_dof_values(
    const std::vector<Vector<double>> &support_point_values, std::vector<double> &dof_values) const
{
  AssertDimension(support_point_values.size(), n_nodes<dim>);
  AssertDimension(dof_values.size(), n_nodes<dim>);
  double mean = 0.;
  for (unsigned int i = 0; i < n_nodes<dim>; ++i) {
    dof_values[i] = support_point_values[i][0];
    mean += simpson_weight<dim>(i) * dof_values[i];
  }
  dof_values[centre<dim>] = mean;
}

template class FE_ActiveFlux<1>;
template class FE_ActiveFlux<2>;
} // namespace ActiveFlux
