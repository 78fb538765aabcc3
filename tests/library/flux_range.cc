#include "problems.h"

#include <active_flux/laws/make_law.h>

#include <gtest/gtest.h>

#include <atomic>

namespace Tests
{
namespace
{
/// Sacado's derivative of it is a NaN at zero.
struct KinematicWave
{
  static inline std::atomic<bool> has_left_range = false;

  template <class Number>
  Number flux(const Number &q, int /*direction*/) const
  {
    if (!(q >= 0. && q <= 1.))
      has_left_range = true;
    return q * sqrt(q);
  }
};

TEST(UserEquations, AScalarFluxIsEvaluatedWithinTheRangeOfTheData)
{
  const auto law = make_law<double>(ScalarLaw<1, KinematicWave>());
  const Layout<1> layout = unit_layout<1>(100, 1);
  const auto jump_at = [](const double place) -> Field<1> {
    return [place](const Position<1> &x) { return Components{x[0] < place ? 1. : 0.}; };
  };
  for (const Evolution evolution : {Evolution::fixpoint, Evolution::flux_splitting}) {
    Scheme scheme;
    scheme.evolution = evolution;
    const Solution<1> solution(layout, law, jump_at(0.5), 0.2, {}, scheme);
    EXPECT_LT(distance(layout, solution.state, sampled(layout, jump_at(0.7))), 0.005);
    EXPECT_FALSE(KinematicWave::has_left_range);
  }
}
} // namespace
} // namespace Tests
