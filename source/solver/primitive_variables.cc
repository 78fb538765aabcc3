#include <active_flux/base/exceptions.h>
#include <active_flux/solver/primitive_variables.h>

namespace ActiveFlux
{
namespace
{
/// A vector of DataOut has as many components as the mesh has dimensions.
bool is_plotted_as_vector(const internal::Component &component, const int dim)
{
  return component.direction >= 0 && component.length == dim;
}
} // namespace

template <int dim>
PrimitiveVariables<dim>::PrimitiveVariables(std::shared_ptr<const ConservationLaw<dim>> law)
    : law(std::move(law))
{}

template <int dim>
void PrimitiveVariables<dim>::evaluate_scalar_field(
    const dealii::DataPostprocessorInputs::Scalar<dim> &inputs,
    std::vector<dealii::Vector<double>> &outputs) const
{
  std::vector<Components> states;
  states.reserve(outputs.size());
  for (const double q : inputs.solution_values)
    states.push_back({q});
  convert(states, outputs);
}

template <int dim>
void PrimitiveVariables<dim>::evaluate_vector_field(
    const dealii::DataPostprocessorInputs::Vector<dim> &inputs,
    std::vector<dealii::Vector<double>> &outputs) const
{
  std::vector<Components> states;
  states.reserve(outputs.size());
  for (const dealii::Vector<double> &q : inputs.solution_values)
    states.emplace_back(q.begin(), q.end());
  convert(states, outputs);
}

template <int dim>
void PrimitiveVariables<dim>::convert(const std::vector<Components> &states,
                                      std::vector<dealii::Vector<double>> &outputs) const
{
  if (static_cast<int>(states[0].size()) != law->n_components())
    throw InputError(internal::text("the vector has ", states[0].size(),
                                    " components, but the equation has ", law->n_components()));
  // The vertices of a patch are point values, which are admissible.
  const auto is_admissible = [&](const Components &q) { return law->is_admissible(q); };
  Components mean(states[0].size(), 0.);
  const auto count =
      static_cast<double>(std::count_if(states.begin(), states.end(), is_admissible));
  for (const Components &q : states)
    if (is_admissible(q))
      internal::add(mean, 1. / count, q);
  for (std::size_t i = 0; i < states.size(); ++i) {
    const Components w =
        law->to_primitive(count > 0. ? internal::drawn_in(*law, states[i], mean) : states[i]);
    std::copy(w.begin(), w.end(), outputs[i].begin());
  }
}

template <int dim>
std::vector<std::string> PrimitiveVariables<dim>::get_names() const
{
  std::vector<std::string> names;
  for (const auto &component : internal::components_of(law->primitive_variables(), dim))
    names.push_back(is_plotted_as_vector(component, dim) ? component.variable.name
                                                         : component.name);
  return names;
}

template <int dim>
std::vector<dealii::DataComponentInterpretation::DataComponentInterpretation>
PrimitiveVariables<dim>::get_data_component_interpretation() const
{
  namespace Kinds = dealii::DataComponentInterpretation;
  std::vector<Kinds::DataComponentInterpretation> kinds;
  for (const auto &component : internal::components_of(law->primitive_variables(), dim))
    kinds.push_back(is_plotted_as_vector(component, dim) ? Kinds::component_is_part_of_vector
                                                         : Kinds::component_is_scalar);
  return kinds;
}

template class PrimitiveVariables<1>;
template class PrimitiveVariables<2>;
template class PrimitiveVariables<3>;
} // namespace ActiveFlux
