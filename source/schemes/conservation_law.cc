#include <active_flux/base/exceptions.h>
#include <active_flux/schemes/conservation_law.h>

#include <cmath>

namespace ActiveFlux::internal
{
namespace
{
std::string fault_of(const std::vector<Component> &components, const Components &primitive)
{
  for (std::size_t c = 0; c < components.size(); ++c)
    if (components[c].variable.kind == Variable::positive && primitive[c] <= 0.)
      return components[c].name + " is not positive";
  for (std::size_t c = 0; c < components.size(); ++c)
    if (!std::isfinite(primitive[c]))
      return components[c].name + " is not finite";
  return "the state is not admissible";
}
} // namespace

template <int dim>
std::string describe_fault(const ConservationLaw<dim> &law, const Components &primitive,
                           const Position<dim> &x)
{
  const std::vector<Component> components = components_of(law.primitive_variables(), dim);
  std::string values;
  for (std::size_t c = 0; c < components.size(); ++c)
    values += text(c == 0 ? "" : ", ", components[c].name, " = ", primitive[c]);
  return text(fault_of(components, primitive), " at ", describe(x), " (", values, ")");
}

template <std::size_t dim>
std::string describe(const std::array<double, dim> &x)
{
  return dim == 1 ? text("x = ", x[0]) : text("x = ", x[0], ", y = ", x[dim - 1]);
}

template std::string describe_fault<1>(const ConservationLaw<1> &, const Components &,
                                       const Position<1> &);
template std::string describe_fault<2>(const ConservationLaw<2> &, const Components &,
                                       const Position<2> &);
template std::string describe(const Position<1> &);
template std::string describe(const Position<2> &);
} // namespace ActiveFlux::internal
