#include <active_flux/physics/gravity/potential.h>
#include <active_flux/refinement/family.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
typename Family<dim>::Children level_children(const ConservationLaw<dim> &law, Family<dim> &family)
{
  const Components mean_fields = fields_in(law, family.average);
  family.recentre(family.fields, mean_fields);
  typename Family<dim>::Children levelled;
  for (std::size_t i = 0; i < levelled.size(); ++i)
    levelled[i] = law.carried(family.average, mean_fields, family.fields[i]);
  // Without an equilibrium, the density of a gas is not linear in its fields.
  family.recentre(levelled, family.average);
  give_fields(law, family);
  return levelled;
}
} // namespace

template <int dim>
Components excess_of(const ConservationLaw<dim> &law, const Components &q)
{
  Components excess = q;
  add(excess, -1., law.background(fields_in(law, q)));
  return excess;
}

template <int dim>
void give_fields(const ConservationLaw<dim> &law, Family<dim> &family)
{
  for (std::size_t i = 0; i < family.children.size(); ++i) {
    Components detail = family.fields[i];
    add(detail, -1., fields_in(law, family.children[i]));
    detail = law.background(detail);
    for (int c = law.bare().n_components(); c < n_unknowns(law); ++c)
      detail[c] = detail[0] * quotient_or(family.average[c], family.average[0], 0.);
    add(family.children[i], 1., detail);
  }
  family.recentre(family.children, family.average);
}

template <int dim>
void describe_potential(Model<dim> &model)
{
  std::fill_n(&model.is_forced[1], dim, true);
  model.watched = excess_of<dim>;
  model.level_children = level_children<dim>;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Components excess_of(const ConservationLaw<dim> &, const Components &);                 \
  template void give_fields(const ConservationLaw<dim> &, Family<dim> &);                          \
  template void describe_potential(Model<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
