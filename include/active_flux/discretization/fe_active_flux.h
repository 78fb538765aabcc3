#pragma once

#include <deal.II/fe/fe_poly.h>

namespace ActiveFlux
{
/// The element of the Active Flux method on lines, quadrilaterals and hexahedra.
///
/// Its space is that of `FE_Q(2)`. Its degrees of freedom are the values at the vertices and at the
/// midpoints of edges and faces, and, last, the mean over the reference cell. Since the mean is no
/// point value, the element has generalized support points only.
template <int dim>
class FE_ActiveFlux : public dealii::FE_Poly<dim>
{
public:
  FE_ActiveFlux();

  std::string get_name() const override;

  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override;

  bool has_support_on_face(unsigned int shape_index, unsigned int face_index) const override;

  /// deal.II then makes the constraints of FE_Q at hanging nodes. Its older way adds weights of
  /// zero, with which periodic constraints can form a cycle.
  bool hp_constraints_are_implemented() const override { return true; }

  /// On a face the element is `FE_Q(2)`, which gives these three. `source` must be an
  /// FE_ActiveFlux.
  dealii::FiniteElementDomination::Domination
  compare_for_domination(const dealii::FiniteElement<dim> &source,
                         unsigned int codim = 0) const override;
  void get_face_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                                     dealii::FullMatrix<double> &matrix,
                                     unsigned int face = 0) const override;
  void get_subface_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                                        unsigned int subface, dealii::FullMatrix<double> &matrix,
                                        unsigned int face = 0) const override;

  /// The constant one has the value one at every point, and that mean.
  std::pair<dealii::Table<2, bool>, std::vector<unsigned int>> get_constant_modes() const override;

  /// Keeps the values on the boundary and takes the mean with Simpson's rule.
  void convert_generalized_support_point_values_to_dof_values(
      const std::vector<dealii::Vector<double>> &support_point_values,
      std::vector<double> &dof_values) const override;
};
} // namespace ActiveFlux
