#pragma once

#include <active_flux/numerics/admissible_set.h>

namespace ActiveFlux::internal
{
/// The state on a prescribed boundary with the outward `normal`: the waves that enter are those of
/// `prescribed`, and the waves that leave are those of `evolved`.
template <class Law, class State, class Direction>
State combine_at_boundary(const AdmissibleSet<Law> &admissible, const State &evolved,
                          const State &prescribed, const Direction &normal)
{
  const Law &law = admissible.law;
  const State outside = law.to_primitive(prescribed);
  const State inside = law.to_primitive(evolved);
  const auto waves = law.waves(0.5 * (inside + outside), normal);
  if (waves.speeds[0] >= 0. && is_finite_and_admissible(law, evolved))
    return evolved;

  if constexpr (!Law::has_eigenvectors) {
    // The state between the slowest and the fastest wave (Harten, Lax and van Leer 1983).
    const double slowest = waves.speeds[0];
    const double fastest = waves.speeds[State::size - 1];
    const State flux_jump = along(law.flux(prescribed), normal) - along(law.flux(evolved), normal);
    const State between =
        (1. / (fastest - slowest)) * (fastest * prescribed - slowest * evolved - flux_jump);
    return fastest > 0. && admissible.contains(between) ? between : prescribed;
  }

  const State amplitudes = waves.split(inside - outside);
  const State leaving =
      State::from([&](const int k) { return waves.speeds[k] >= 0. ? amplitudes[k] : 0.; });
  const State combined = law.to_conserved(outside + waves.join(leaving));
  return admissible.contains(combined) ? combined : prescribed;
}
} // namespace ActiveFlux::internal
