#pragma once

#include <active_flux/equations/conservation_law.h>

#include <deal.II/numerics/data_postprocessor.h>

namespace ActiveFlux
{
/// Gives DataOut the primitive variables of a state, with their names, and vectors as vectors:
///
///     const PrimitiveVariables<2> primitive(law);
///     data_out.add_data_vector(dof_handler, state, primitive);
///
/// Like every DataPostprocessor, it must outlive the DataOut.
template <int dim>
class PrimitiveVariables : public dealii::DataPostprocessor<dim>
{
public:
  explicit PrimitiveVariables(std::shared_ptr<const ConservationLaw<dim>> law);

  void evaluate_scalar_field(const dealii::DataPostprocessorInputs::Scalar<dim> &inputs,
                             std::vector<dealii::Vector<double>> &outputs) const override;

  void evaluate_vector_field(const dealii::DataPostprocessorInputs::Vector<dim> &inputs,
                             std::vector<dealii::Vector<double>> &outputs) const override;

  std::vector<std::string> get_names() const override;

  std::vector<dealii::DataComponentInterpretation::DataComponentInterpretation>
  get_data_component_interpretation() const override;

  dealii::UpdateFlags get_needed_update_flags() const override { return dealii::update_values; }

private:
  void convert(const std::vector<Components> &states,
               std::vector<dealii::Vector<double>> &outputs) const;

  std::shared_ptr<const ConservationLaw<dim>> law;
};
} // namespace ActiveFlux
