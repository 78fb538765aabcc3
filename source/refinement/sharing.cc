#include <active_flux/discretization/topology.h>
#include <active_flux/equations/model.h>
#include <active_flux/numerics/tuning.h>
#include <active_flux/refinement/sharing.h>

namespace ActiveFlux::internal
{

Components towards(const Components &safe, const Components &target, const double fraction)
{
  Components q = safe;
  for (std::size_t c = 0; c < q.size(); ++c)
    q[c] += fraction * (target[c] - safe[c]);
  return q;
}

template <int dim>
Sharing<dim>::Sharing(const ConservationLaw<dim> &law, const Range &bounds,
                      const Layout<dim> &layout, const double *state)
    : law(law), bounds(law.abilities().keeps_range(layout.topology->is_radial()) ? bounds : Range())
{
  const Communicator &ranks = layout.topology->ranks;
  for (int c = law.bare().n_components(); c < n_unknowns(law); ++c) {
    Range range;
    for (std::size_t i = 0; i < layout.n_points() + layout.n_cells(); ++i)
      if (const auto place = layout.place(i); state[place[0]] > tuning::least_carrier)
        range.include(state[place[c]] / state[place[0]]);
    range = {ranks.min(range.lower), ranks.max(range.upper)};
    const double slack = tuning::transfer_rounding * range.magnitude();
    concentrations.push_back({range.lower - (range.lower == 0. ? 0. : slack), range.upper + slack});
  }
}

template <int dim>
bool Sharing<dim>::is_allowed(const Components &q) const
{
  int c = law.bare().n_components();
  for (const Range &range : concentrations)
    if (const double tracer = q[c++]; q[0] > tuning::least_carrier &&
                                      (tracer < range.lower * q[0] || tracer > range.upper * q[0]))
      return false;
  return bounds.empty() ? law.is_admissible(q) : bounds.lower <= q[0] && q[0] <= bounds.upper;
}

template <int dim>
double Sharing<dim>::fraction(const Components &safe, const Components &target) const
{
  const double stretch = bounds.empty() ? 1. / tuning::admissible_share : 1.;
  double result = 0.;
  for (int halvings = 0; halvings < 12 && result < 1.; ++halvings)
    if (const double trial = result + std::ldexp(1., -halvings);
        is_allowed(towards(safe, target, stretch * trial)))
      result = trial;
  return result;
}

template <int dim>
auto Sharing<dim>::share(Family<dim> family) const -> typename Family<dim>::Children
{
  typename Family<dim>::Children safe;
  if (const auto &level_children = law.model().level_children) {
    safe = level_children(law, family);
  } else {
    safe.fill(family.average);
    family.recentre(family.children, family.average);
  }
  double least = 1.;
  for (std::size_t i = 0; i < safe.size(); ++i)
    least = std::min(least, fraction(safe[i], family.children[i]));
  for (std::size_t i = 0; i < safe.size(); ++i)
    safe[i] = towards(safe[i], family.children[i], least);
  return safe;
}

template class Sharing<1>;
template class Sharing<2>;
template class Sharing<3>;
} // namespace ActiveFlux::internal
