#pragma once

#include <active_flux/numerics/quickest.h>

/// The evolution of a scalar law along its characteristics: Barsukow (2021), section 3. `q0` maps
/// an offset from the point, a vector, to the state there.
namespace ActiveFlux::internal
{
/// Two steps of the iteration for the foot point, started with the state `start`. Returns the
/// value at the foot and the square of the speed that led there.
template <class Law, class Data, class Number>
std::pair<Number, Number> follow_characteristic(const Law &law, const Data &q0,
                                                const Values<1, Number> &start, const Number &t)
{
  const auto velocity = law.velocity(q0(-t * law.velocity(start)));
  return {q0(-t * velocity)[0], dot(velocity, velocity)};
}

/// The plain iteration starts with the point's own value, and the entropy fix with `starts`, the
/// values one cell away.
template <class Law, class Data, class Number, std::size_t n>
Values<1, Number> fixpoint(const Law &law, const Data &q0, const Values<1, Number> &here,
                           const std::array<Values<1, Number>, n> &starts, const Number &t,
                           const EntropyFix &fix)
{
  if (!fix.is_on)
    return {follow_characteristic(law, q0, here, t).first};
  std::array<Number, n> values;
  std::array<Number, n> speeds;
  unroll<n>([&](const int l) {
    std::tie(values[l], speeds[l]) = follow_characteristic(law, q0, starts[l], t);
  });
  return {quickest(values, speeds, fix.ties)};
}
} // namespace ActiveFlux::internal
