#include <active_flux/base/exceptions.h>
#include <active_flux/schemes/conservation_law.h>

#include <cmath>

namespace ActiveFlux::internal
{
template <int dim>
std::string describe(const ConservationLaw<dim> &law, const Components &primitive)
{
  const std::vector<Component> components = components_of(law.primitive_variables(), dim);
  std::string result;
  for (std::size_t c = 0; c < components.size(); ++c)
    result += text(c == 0 ? "" : ", ", components[c].name, " = ", primitive[c]);
  return result;
}

template <int dim>
std::string fault_of(const ConservationLaw<dim> &law, const Components &primitive)
{
  const std::vector<Component> components = components_of(law.primitive_variables(), dim);
  for (std::size_t c = 0; c < components.size(); ++c)
    if (components[c].variable.kind == Variable::positive && primitive[c] <= 0.)
      return components[c].name + " is not positive";
  for (std::size_t c = 0; c < components.size(); ++c)
    if (!std::isfinite(primitive[c]))
      return components[c].name + " is not finite";
  return "the state is not admissible";
}

template <std::size_t dim>
std::string describe(const std::array<double, dim> &x)
{
  return dim == 1 ? text("x = ", x[0]) : text("x = ", x[0], ", y = ", x[dim - 1]);
}

template std::string describe(const ConservationLaw<1> &, const Components &);
template std::string describe(const ConservationLaw<2> &, const Components &);
template std::string fault_of(const ConservationLaw<1> &, const Components &);
template std::string fault_of(const ConservationLaw<2> &, const Components &);
template std::string describe(const Position<1> &);
template std::string describe(const Position<2> &);
} // namespace ActiveFlux::internal
