#include <active_flux/equations/model.h>
#include <active_flux/equations/wall.h>

namespace ActiveFlux::internal
{

template <int dim>
Mirror<dim>::Mirror(const ConservationLaw<dim> &law, const Values<dim> &normal)
    : normal(normal), n_components(law.n_components())
{
  const bool is_reversed = law.model().wall_sign && law.model().wall_sign(law, normal) < 0.;
  const std::vector<Component> components = components_of(law.conserved_variables(), dim);
  for (int c = 0; c < n_components; ++c) {
    starts_vector[c] = components[c].direction == 0;
    is_odd[c] = is_reversed || components[c].variable.reflection == Variable::odd;
  }
}

template class Mirror<1>;
template class Mirror<2>;
template class Mirror<3>;
} // namespace ActiveFlux::internal
