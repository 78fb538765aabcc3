// Equations in a namespace that has no using directive, written with public names alone.
#include "problems.h"

#include <active_flux/base/exceptions.h>
#include <active_flux/equations/equation.h>

namespace User
{
/// For positive q, this is q^2 / 2 by several detours.
struct Detours
{
  template <class Number>
  Number flux(const Number &q, int /*direction*/) const
  {
    const Number positive = max(q, 0.);
    const Number same = min(abs(q), Number(max(positive, q)));
    const Number half = select(q > 0., 0.5, 0.);
    return select(q > 0., half * pow(same, 2.), 0. * q) + select(q > 9., q, 0.) +
           min(0., sqrt(same * same + 1.));
  }
};

/// Sound with the speed 2.
struct Sound : ActiveFlux::Equation<1, 2>
{
  static ActiveFlux::Variables conserved_variables()
  {
    return {{"p"}, {"v", ActiveFlux::Variable::vector}};
  }

  template <class Number>
  Flux<Number> flux(const State<Number> &q) const
  {
    return {State<Number>{4. * q[1], q[0]}};
  }

  template <class Number>
  struct Waves : ActiveFlux::ConservedWaves
  {
    State<Number> speeds;
    Number impedance;

    State<Number> split(const State<Number> &d) const
    {
      return {d[0] - impedance * d[1], d[0] + impedance * d[1]};
    }

    State<Number> join(const State<Number> &a) const
    {
      return {0.5 * (a[0] + a[1]), 0.5 * (a[1] - a[0]) / impedance};
    }
  };

  template <class Number>
  Waves<Number> waves(const State<Number> & /*w*/, const Direction<Number> &normal) const
  {
    return {{}, ActiveFlux::acoustic_speeds<2>(Number(0.), Number(2.)), 2. * normal[0]};
  }
};

struct Nameless : Sound
{
  static ActiveFlux::Variables conserved_variables() { return {{"p"}}; }
};
} // namespace User

// After the equations, as in a program that keeps them in a header of its own.
#include <active_flux/laws/make_law.h>

#include <gtest/gtest.h>

namespace Tests
{
namespace
{
TEST(OwnNamespace, SelectMinAndMaxServeAllNumbers)
{
  const auto law = make_law(ScalarLaw<1, User::Detours>());
  EXPECT_EQ(law->flux({0.5}, 0)[0], 0.125);
  EXPECT_NEAR(law->speeds({0.5}, 0)[0], 0.5, 1e-15);
  EXPECT_NEAR(internal::lanes(User::Detours().flux(Pack(3.), 0)).back(), 4.5, 1e-14);
  EXPECT_EQ(User::Detours().flux(-0.5, 0), 0.);
}

TEST(OwnNamespace, WavesGiveThePredictorOperator)
{
  const auto wave = [](const double t) {
    return [t](const Position<1> &x) {
      const double v = std::sin(2. * M_PI * (x[0] - 2. * t));
      return Components{2. * v, v};
    };
  };
  const auto error = [&](const int cells) {
    const Layout<1> layout = unit_layout<1>(cells, 2);
    const Solution<1> run(layout, make_law(User::Sound()), wave(0.), 0.3, {BoundaryKind::periodic},
                          {Evolution::predictor});
    return distance(layout, run.state, sampled<1>(layout, wave(0.3)));
  };
  EXPECT_GE(std::log2(error(60) / error(120)), 2.9);
}

TEST(OwnNamespace, TheVariablesMustNameAllComponents)
{
  EXPECT_THROW(make_law(User::Nameless()), InputError);
}
} // namespace
} // namespace Tests
