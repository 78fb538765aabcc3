#pragma once

#include <active_flux/numerics/limiter.h>
#include <active_flux/numerics/parabola.h>

namespace ActiveFlux::internal
{
/// The reconstruction of one component at `xi` in [0, 1]: the parabola, or the power law of
/// Barsukow (2021), section 5, where the data are monotone and the parabola is not.
template <class Number>
Number reconstruct(const Limiter limiter, const Number &left, const Number &mean,
                   const Number &right, const Number &xi)
{
  const Number parabola = Parabola<Number, Number>::through(left, mean, right)(xi);
  if (limiter == Limiter::none)
    return parabola;

  // The parabola is monotone for 1/2 <= N <= 2. For monotone data, N is positive.
  constexpr double cut_off = 50.;
  const Number N = (right - mean) / (mean - left);
  const auto steep_right = N > Number(2.) && N <= Number(cut_off);
  const auto steep_left = N < Number(0.5) && N >= Number(1. / cut_off);
  if (!any(steep_left || steep_right))
    return parabola;

  const auto mirrored = steep_left && Mask<Number>(limiter == Limiter::symmetric_power_law);
  const Number distance = select(mirrored, 1. - xi, xi);
  const Number power =
      select(distance > Number(0.), pow(distance, select(mirrored, 1. / N, N)), Number(0.));
  const Number power_law = left + (right - left) * select(mirrored, 1. - power, power);
  return select(steep_left || steep_right, power_law, parabola);
}
} // namespace ActiveFlux::internal
