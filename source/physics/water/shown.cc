#include <active_flux/discretization/nodes.h>
#include <active_flux/physics/water/shallow_cells.h>
#include <active_flux/physics/water/shown.h>

namespace ActiveFlux::internal
{
template <int dim>
void show_shore(const ConservationLaw<dim> &law, const Components *nodes, const double *weights,
                Components &q)
{
  const int bed = n_unknowns(law);
  const Components &average = nodes[centre_node<dim>];
  const auto height = [&](const int node) { return nodes[node][bed] - average[bed]; };
  double relief = 0., deepest = 0., volume = 0., level = 0.;
  for (int node = 0; node < n_nodes<dim>; ++node) {
    const double h = nodes[node][0];
    relief = std::max(relief, std::abs(height(node)));
    deepest = std::max(deepest, h);
    volume += h;
    level += h * (h + height(node));
  }
  if (!is_shallow(average[0], relief))
    return;
  level = quotient_or(level, volume, 0.);

  // The velocity and the tracers are means with positive weights, so that they stay in their range.
  double depth = 0.;
  Components mixture;
  for (int node = 0; node < n_nodes<dim>; ++node) {
    const double h = nodes[node][0];
    const double below_bank = std::min(level - height(node) - h, 0.);
    const double bank = std::max(1. - quotient_or(h, tuning::bank_depth * deepest, 0.), 0.);
    depth += weights[node] * (h + bank * below_bank);
    add(mixture, std::abs(weights[node]), nodes[node]);
  }
  depth = std::clamp(depth, 0., tuning::deepest_point * deepest);
  for (int c = 0; c < bed; ++c)
    q[c] = depth * quotient_or(mixture[c], mixture[0], 0.);
}

template void show_shore(const ConservationLaw<1> &, const Components *, const double *,
                         Components &);
template void show_shore(const ConservationLaw<2> &, const Components *, const double *,
                         Components &);
} // namespace ActiveFlux::internal
