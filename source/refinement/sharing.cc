#include <active_flux/discretization/topology.h>
#include <active_flux/numerics/tuning.h>
#include <active_flux/refinement/sharing.h>

#include <numeric>

namespace ActiveFlux::internal
{
namespace
{
/// Shifts some states alike, so that their mean is `mean`.
template <class States, class Volumes>
void recentre(States &states, const Volumes &volumes, const Components &mean)
{
  Components sum;
  for (std::size_t i = 0; i < states.size(); ++i)
    add(sum, volumes[i], states[i]);
  for (Components &q : states) {
    add(q, -1. / std::accumulate(volumes.begin(), volumes.end(), 0.), sum);
    add(q, 1., mean);
  }
}
} // namespace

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
    : law(law), equation(law.abilities()),
      bounds(equation.is_scalar_law && !equation.has_source && !layout.topology->is_radial()
                 ? bounds
                 : Range())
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
auto Sharing<dim>::level(Family<dim> &family) const -> typename Family<dim>::Children
{
  const Components &average = family.average;
  const Components mean_fields = fields_in(law, average);
  recentre(family.fields, family.volumes, mean_fields);

  // A lake cannot both keep its level and its volume if a child's bed rises out of it. There it
  // keeps a flatter bed. Any other water that is so shallow keeps its depth.
  double highest_bed = 0.;
  for (const Components &fields : family.fields)
    highest_bed = std::max(highest_bed, fields[0] - mean_fields[0]);
  const double room = tuning::admissible_share * average[0];
  const bool is_shallow = equation.has_shores && highest_bed >= room;
  family.surface.include(average[0] + mean_fields[0]);
  const bool is_lake =
      family.surface.upper - family.surface.lower < tuning::level_surface * average[0];

  typename Family<dim>::Children levelled;
  for (std::size_t i = 0; i < levelled.size(); ++i) {
    Components &fields = family.fields[i];
    if (is_shallow && is_lake)
      fields[0] = mean_fields[0] + (fields[0] - mean_fields[0]) * room / highest_bed;
    levelled[i] = law.carried(average, is_shallow && !is_lake ? fields : mean_fields, fields);

    Components &child = family.children[i];
    Components detail = fields;
    add(detail, -1., fields_in(law, child));
    detail = law.background(detail);
    for (int c = law.bare().n_components(); c < n_unknowns(law); ++c)
      detail[c] = detail[0] * quotient_or(average[c], average[0], 0.);
    add(child, 1., detail);
  }
  // Only without an equilibrium is the density of a gas not linear in its fields.
  if (!equation.has_shores)
    recentre(levelled, family.volumes, average);
  recentre(family.children, family.volumes, average);
  if (is_shallow || family.has_dry_point)
    family.children = levelled;
  return levelled;
}

template <int dim>
auto Sharing<dim>::share(Family<dim> family) const -> typename Family<dim>::Children
{
  typename Family<dim>::Children safe;
  if (equation.is_balanced) {
    safe = level(family);
  } else {
    safe.fill(family.average);
    recentre(family.children, family.volumes, family.average);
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
