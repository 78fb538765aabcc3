#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/numerics/parabola.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/base/tensor_product_polynomials.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_tools.h>

namespace ActiveFlux
{
namespace
{
using dealii::ComponentMask, dealii::Point, dealii::Tensor;

template <int dim>
constexpr unsigned int n_dofs = internal::n_nodes<dim>;

/// The cell's centre is the last node of FE_Q(2), and the mean takes its place.
template <int dim>
constexpr unsigned int centre = n_dofs<dim> - 1;

/// The weight of a node of FE_Q(2) in Simpson's rule.
template <int dim>
double weight_of(const unsigned int node)
{
  static const auto order = dealii::FETools::hierarchic_to_lexicographic_numbering<dim>(2);
  return internal::simpson_weight<dim>(static_cast<int>(order[node]));
}

/// The Lagrange basis phi, recombined so that only the last function has a mean:
/// psi_i = phi_i - (w_i / w_c) phi_c and psi_c = phi_c / w_c, with the Simpson weights w.
template <int dim>
class Basis : public dealii::ScalarPolynomialsBase<dim>
{
public:
  Basis()
      : dealii::ScalarPolynomialsBase<dim>(2, n_dofs<dim>),
        lagrange(dealii::Polynomials::LagrangeEquidistant::generate_complete_basis(2))
  {
    lagrange.set_numbering(dealii::FETools::hierarchic_to_lexicographic_numbering<dim>(2));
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

  std::unique_ptr<dealii::ScalarPolynomialsBase<dim>> clone() const override
  {
    return std::make_unique<Basis>(*this);
  }

  std::string name() const override { return "ActiveFluxBasis"; }

  std::size_t memory_consumption() const override { return lagrange.memory_consumption(); }

private:
  template <class Phi>
  static auto recombine(const unsigned int i, const Phi &phi)
  {
    const auto bubble = phi(centre<dim>) / weight_of<dim>(centre<dim>);
    return i == centre<dim> ? bubble : phi(i) - weight_of<dim>(i) * bubble;
  }

  template <int order>
  Tensor<order, dim> derivative(const unsigned int i, const Point<dim> &p) const
  {
    return recombine(
        i, [&](const unsigned int j) { return lagrange.template compute_derivative<order>(j, p); });
  }

  dealii::TensorProductPolynomials<dim> lagrange;
};

/// A child's mean is a share of its parent's; point values are copied.
template <int dim>
std::vector<bool> only_the_mean()
{
  std::vector<bool> flags(n_dofs<dim>, false);
  flags.back() = true;
  return flags;
}

/// The element that has the same faces as `element`.
template <int dim>
const dealii::FE_Q<dim> &lagrange_for(const dealii::FiniteElement<dim> &element)
{
  using Refusal = typename dealii::FiniteElement<dim>::ExcInterpolationNotImplemented;
  AssertThrow(dynamic_cast<const FE_ActiveFlux<dim> *>(&element) != nullptr, Refusal());
  static const dealii::FE_Q<dim> lagrange(2);
  return lagrange;
}
} // namespace

template <int dim>
FE_ActiveFlux<dim>::FE_ActiveFlux()
    : dealii::FE_Poly<dim>(Basis<dim>(),
                           dealii::FiniteElementData<dim>(std::vector<unsigned int>(dim + 1, 1), 1,
                                                          2, dealii::FiniteElementData<dim>::H1),
                           only_the_mean<dim>(),
                           std::vector<ComponentMask>(n_dofs<dim>, ComponentMask(1, true)))
{
  // The bubble vanishes on the faces, so there the two elements are the same.
  const dealii::FE_Q<dim> lagrange(2);
  const std::vector<Point<dim>> &nodes = lagrange.get_unit_support_points();
  this->generalized_support_points = nodes;
  this->unit_face_support_points[0] = lagrange.get_unit_face_support_points();
  if constexpr (dim > 1)
    this->interface_constraints = lagrange.constraints();

  this->reinit_restriction_and_prolongation_matrices();
  using Cell = dealii::GeometryInfo<dim>;
  for (unsigned int c = 1; c <= dealii::RefinementCase<dim>::isotropic_refinement; ++c) {
    const dealii::RefinementCase<dim> refinement(c);
    const unsigned int n_children = Cell::n_children(refinement);
    for (unsigned int child = 0; child < n_children; ++child) {
      dealii::FullMatrix<double> &prolongation = this->prolongation[c - 1][child];
      dealii::FullMatrix<double> &restriction = this->restriction[c - 1][child];
      for (unsigned int i = 0; i < n_dofs<dim>; ++i) {
        const Point<dim> x = Cell::child_to_cell_coordinates(nodes[i], child, refinement);
        for (unsigned int j = 0; j < n_dofs<dim>; ++j) {
          const double value = this->poly_space->compute_value(j, x);
          prolongation(centre<dim>, j) += weight_of<dim>(i) * value;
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
std::unique_ptr<dealii::FiniteElement<dim>> FE_ActiveFlux<dim>::clone() const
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
dealii::FiniteElementDomination::Domination
FE_ActiveFlux<dim>::compare_for_domination(const dealii::FiniteElement<dim> &source,
                                           const unsigned int codim) const
{
  const dealii::FE_Q<dim> &lagrange = lagrange_for(source);
  return lagrange.compare_for_domination(lagrange, codim);
}

template <int dim>
void FE_ActiveFlux<dim>::get_face_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                                                       dealii::FullMatrix<double> &matrix,
                                                       const unsigned int face) const
{
  const dealii::FE_Q<dim> &lagrange = lagrange_for(source);
  lagrange.get_face_interpolation_matrix(lagrange, matrix, face);
}

template <int dim>
void FE_ActiveFlux<dim>::get_subface_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                                                          const unsigned int subface,
                                                          dealii::FullMatrix<double> &matrix,
                                                          const unsigned int face) const
{
  const dealii::FE_Q<dim> &lagrange = lagrange_for(source);
  lagrange.get_subface_interpolation_matrix(lagrange, subface, matrix, face);
}

template <int dim>
std::pair<dealii::Table<2, bool>, std::vector<unsigned int>>
FE_ActiveFlux<dim>::get_constant_modes() const
{
  dealii::Table<2, bool> modes(1, n_dofs<dim>);
  modes.fill(true);
  return {modes, {0}};
}

template <int dim>
void FE_ActiveFlux<dim>::convert_generalized_support_point_values_to_dof_values(
    const std::vector<dealii::Vector<double>> &support_point_values,
    std::vector<double> &dof_values) const
{
  AssertDimension(support_point_values.size(), n_dofs<dim>);
  AssertDimension(dof_values.size(), n_dofs<dim>);
  double mean = 0.;
  for (unsigned int i = 0; i < n_dofs<dim>; ++i) {
    dof_values[i] = support_point_values[i][0];
    mean += weight_of<dim>(i) * dof_values[i];
  }
  dof_values[centre<dim>] = mean;
}

template class FE_ActiveFlux<1>;
template class FE_ActiveFlux<2>;
template class FE_ActiveFlux<3>;
} // namespace ActiveFlux
