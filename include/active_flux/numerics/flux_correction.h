#pragma once

#include <active_flux/numerics/first_order_flux.h>

/// How much of the high-order flux through a face the cells can take. `safe` is an average after a
/// step with first-order fluxes, and a change is what the high-order flux through one face would
/// add. Any smaller fraction is admissible too, so a face takes the lesser of those of its cells.
namespace ActiveFlux::internal
{
/// For a scalar (Zalesak 1979): the gains share the room up to the upper bound, the losses that
/// down to the lower one.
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

/// The fractions for the two faces of a 1D cell.
template <class Law, class State, class Number>
std::array<Number, 2> admissible_fractions(const AdmissibleSet<Law> &set, const State &safe,
                                           const std::array<State, 2> &changes, const Number &cap)
{
  if constexpr (Law::is_scalar_law) {
    GainsAndLosses<Number> sums;
    sums.add(changes[0]);
    sums.add(changes[1]);
    const auto fractions = sums.fractions(set, safe);
    return {fractions.applying_to(changes[0]), fractions.applying_to(changes[1])};
  } else {
    // Xiong, Qiu and Xu (2016): a convex set holds a parallelogram if it holds its corners.
    const Number first = set.fraction(safe, changes[0], cap);
    const Number second = set.fraction(safe, changes[1], cap);
    const State zero = State::zero();
    const Number joint =
        set.fraction(safe, blend(zero, changes[0], first) + blend(zero, changes[1], second), cap);
    return {joint * first, joint * second};
  }
}

/// The fraction for a face in 2D, found at the face alone (Kuzmin 2020). A new average is a convex
/// combination of the old one and of the two states tested here, over all its faces.
template <class Law, class State>
auto admissible_fraction(const AdmissibleSet<Law> &set, const Fan<State> &fan, const State &flux)
{
  using Number = typename State::value_type;
  const State between = fan.mean_within(fan.speed);
  const State change = (1. / fan.speed) * (flux - fan.flux());
  const Number cap = max(speed_cap(set.law, fan.left.q), speed_cap(set.law, fan.right.q));
  return select(fan.is_torn, Number(0.),
                min(set.fraction(between, change, cap), set.fraction(between, -change, cap)));
}
} // namespace ActiveFlux::internal
