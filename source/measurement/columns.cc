#include <active_flux/measurement/columns.h>

namespace ActiveFlux::internal
{
template <int dim>
Columns<dim>::Columns(const ConservationLaw<dim> &law)
    : components(components_of(law.conserved_variables(), dim)), law(law)
{
  const std::vector<Component> primitive = components_of(law.primitive_variables(), dim);
  for (int c = 0; c < law.n_components(); ++c)
    if (std::none_of(components.begin(), components.end(),
                     [&](const Component &other) { return other.name == primitive[c].name; })) {
      components.push_back(primitive[c]);
      derived.push_back(c);
    }
}

template <int dim>
void Columns<dim>::write(const Components &conserved, double *row) const
{
  const Components primitive = law.to_primitive(conserved);
  for (const double x : conserved)
    *row++ = x;
  for (const int c : derived)
    *row++ = primitive[c];
}

template <int dim>
std::vector<std::string> Columns<dim>::formula_variables() const
{
  std::vector<std::string> names = {"t", "x", "y", "z"};
  names.resize(1 + dim);
  for (const Component &component : components)
    names.push_back(component.name);
  return names;
}

template <int dim>
auto Columns<dim>::formula_arguments(const double time, const Position<dim> &x,
                                     const Components &conserved) const -> Arguments
{
  Arguments arguments = {time};
  write(conserved, std::copy(x.begin(), x.end(), &arguments[1]));
  return arguments;
}

#define ACTIVE_FLUX_INSTANTIATE(dim) template class Columns<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
