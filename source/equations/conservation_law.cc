#include <active_flux/base/exceptions.h>
#include <active_flux/equations/conservation_law.h>

#include <cmath>

namespace ActiveFlux::internal
{
namespace
{
std::string fault_of(const std::vector<Component> &components, const Components &primitive)
{
  for (std::size_t c = 0; c < primitive.size(); ++c)
    if (components[c].variable.kind == Variable::positive && primitive[c] <= 0.)
      return components[c].name + " is not positive";
  for (std::size_t c = 0; c < primitive.size(); ++c)
    if (!std::isfinite(primitive[c]))
      return components[c].name + " is not finite";
  return "the state is not admissible";
}
} // namespace

template <int dim>
Components state_at(const ConservationLaw<dim> &law, Components &primitive, const Position<dim> &x,
                    const DataRule &rule)
{
  const int first = static_cast<int>(primitive.size());
  const Components fields =
      first < law.n_components() ? law.field_values()->at(x, 0.) : Components();
  if (rule)
    rule(primitive, fields);
  Components padded = primitive;
  padded.resize(law.n_components(), 0.);
  Components q = law.to_conserved(padded);
  std::copy(fields.begin(), fields.end(), q.begin() + first);
  return q;
}

template <int dim>
std::string describe_state(const ConservationLaw<dim> &law, const Components &primitive)
{
  const std::vector<Component> components = components_of(law.primitive_variables(), dim);
  std::string values;
  for (std::size_t c = 0; c < primitive.size(); ++c)
    if (!std::isnan(primitive[c]))
      values += text(values.empty() ? "" : ", ", components[c].name, " = ", primitive[c]);
  return values;
}

template <int dim>
std::string describe_fault(const ConservationLaw<dim> &law, const Components &primitive,
                           const Position<dim> &x)
{
  const std::string values = describe_state(law, primitive);
  return text(fault_of(components_of(law.primitive_variables(), dim), primitive), " at ",
              describe(x), values.empty() ? "" : " (" + values + ")");
}

template <std::size_t dim>
std::string describe(const std::array<double, dim> &x)
{
  std::string result;
  for (std::size_t d = 0; d < dim; ++d)
    result += text(d == 0 ? "" : ", ", "xyz"[d], " = ", x[d]);
  return result;
}

#define INSTANTIATE(dim)                                                                           \
  template Components state_at<dim>(const ConservationLaw<dim> &, Components &,                    \
                                    const Position<dim> &, const DataRule &);                      \
  template std::string describe_state(const ConservationLaw<dim> &, const Components &);           \
  template std::string describe_fault<dim>(const ConservationLaw<dim> &, const Components &,       \
                                           const Position<dim> &);                                 \
  template std::string describe(const Position<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(INSTANTIATE)
#undef INSTANTIATE
} // namespace ActiveFlux::internal
