#pragma once

#include <active_flux/numerics/first_order_flux.h>

/// How much of the high-order flux through a face the cells can take. `safe` is an average after a
/// step with first-order fluxes, and a change is what the high-order flux through one face would
/// add. Any smaller fraction is admissible too, so a face takes the lesser of those of its cells.
namespace ActiveFlux::internal
{
/// For one number with bounds (Zalesak 1979): the gains share the room up to the upper bound, the
/// losses that down to the lower one.
template <class Number>
struct GainsAndLosses
{
  using State = Values<1, Number>;

  Number gains = Number(0.), losses = Number(0.);

  void add(const State &change)
  {
    const auto is_loss = change[0] < Number(0.);
    gains += select(is_loss, Number(0.), change[0]);
    losses += select(is_loss, change[0], Number(0.));
  }

  /// The fractions of the gains and of the losses that the cell can take.
  template <class Law>
  GainsAndLosses fractions(const AdmissibleSet<Law> &set, const State &safe) const
  {
    const Number no_cap(infinity);
    return {set.fraction(safe, State{gains}, no_cap), set.fraction(safe, State{losses}, no_cap)};
  }

  Number applying_to(const State &change) const
  {
    return select(change[0] < Number(0.), losses, gains);
  }
};

/// For a system, the fraction is found at the face alone (Kuzmin 2020). A new average is a convex
/// combination of the old one and of the states \f$q^* \pm \alpha (F - F_{LF}) / s\f$ of its faces,
/// where \f$q^*\f$ is the mean of the first-order solution.
template <class Law, class State>
auto admissible_fraction(const AdmissibleSet<Law> &set, const LaxFriedrichs<State> &first_order,
                         const State &flux, const Mask<typename State::value_type> &wanted)
{
  using Number = typename State::value_type;
  const State mean = first_order.mean_within(first_order.speed);
  const State change = one_over(first_order.speed) * (flux - first_order.flux());
  const Number cap = max(speed_cap(set.law, mean), max(speed_cap(set.law, first_order.left.q),
                                                       speed_cap(set.law, first_order.right.q)));
  return select(
      wanted && first_order.opens_vacuum, Number(0.),
      min(set.fraction(mean, change, cap, wanted), set.fraction(mean, -change, cap, wanted)));
}
} // namespace ActiveFlux::internal
