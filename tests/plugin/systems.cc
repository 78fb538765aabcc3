// Systems that use the optional members of an Equation, for tests/program/test_own_systems.py.
#include <active_flux/simulation/plugin.h>

namespace
{
using namespace ActiveFlux;

/// Light along x. A wall is a perfect conductor, where the tangential electric field vanishes.
struct Maxwell : Equation<1, 6>
{
  static Variables conserved_variables()
  {
    return {{"electric", Variable::vector_3d, Variable::odd}, {"magnetic", Variable::vector_3d}};
  }

  template <class Number>
  Flux<Number> flux(const State<Number> &q) const
  {
    return {State<Number>{Number(0.), q[5], -q[4], Number(0.), -q[2], q[1]}};
  }
};

/// Burgers' equation for u, and a pair of waves in (b, psi) that travel at the largest speed of the
/// step, as those do that clean a divergence. Unlike a velocity, b passes through a wall.
struct Cleaning : Equation<1, 3>
{
  static constexpr std::array wave_kinds = {WaveKind::other, WaveKind::acoustic, WaveKind::other};

  double largest_speed = 0.;

  void set_largest_speed(const double speed) { largest_speed = speed; }

  static Variables conserved_variables()
  {
    return {{"u", Variable::vector},
            {"b", Variable::vector, Variable::odd},
            {"psi", Variable::scalar, Variable::odd}};
  }

  template <class Number>
  Flux<Number> flux(const State<Number> &q) const
  {
    return {State<Number>{0.5 * q[0] * q[0], largest_speed * q[2], largest_speed * q[1]}};
  }

  template <class Number>
  struct Waves : ConservedWaves
  {
    State<Number> speeds;
    Number sign;

    State<Number> split(const State<Number> &dq) const
    {
      return {dq[1] - sign * dq[2], dq[0], dq[1] + sign * dq[2]};
    }

    State<Number> join(const State<Number> &a) const
    {
      return {a[1], 0.5 * (a[0] + a[2]), 0.5 * sign * (a[2] - a[0])};
    }
  };

  template <class Number>
  Waves<Number> waves(const State<Number> &w, const Direction<Number> &normal) const
  {
    return {{}, {Number(-largest_speed), w[0] * normal[0], Number(largest_speed)}, normal[0]};
  }
};

/// The Euler equations in density, velocity and pressure, of which only the first is conserved.
/// They are right for smooth flow.
struct PrimitiveGas : Equation<2, 4>
{
  static Variables conserved_variables()
  {
    return {{"density", Variable::positive},
            {"velocity", Variable::vector},
            {"pressure", Variable::positive}};
  }

  template <class Number>
  Flux<Number> flux(const State<Number> &q) const
  {
    const Number zero(0.);
    return {State<Number>{q[0] * q[1], zero, zero, zero},
            State<Number>{q[0] * q[2], zero, zero, zero}};
  }

  template <class Number>
  State<Number> nonconservative_product(const State<Number> &q, const State<Number> &dq,
                                        const Direction<Number> &normal) const
  {
    const Number speed = q[1] * normal[0] + q[2] * normal[1];
    return {Number(0.), speed * dq[1] + normal[0] * dq[3] / q[0],
            speed * dq[2] + normal[1] * dq[3] / q[0],
            speed * dq[3] + 1.4 * q[3] * (normal[0] * dq[1] + normal[1] * dq[2])};
  }

  template <class Number>
  Mask<Number> is_admissible(const State<Number> &q) const
  {
    return q[0] > Number(0.) && q[3] > Number(0.);
  }
};

/// Two ideal gases (Abgrall 1996). The last component is 1 / (gamma - 1), and it moves with the
/// flow.
struct TwoGases : Equation<1, 4>
{
  static constexpr std::array wave_kinds = {WaveKind::acoustic, WaveKind::other, WaveKind::contact,
                                            WaveKind::acoustic};

  static Variables conserved_variables()
  {
    return {{"density"}, {"momentum", Variable::vector}, {"energy"}, {"capacity"}};
  }

  static Variables primitive_variables()
  {
    return {{"density"}, {"velocity", Variable::vector}, {"pressure"}, {"capacity"}};
  }

  template <class Number>
  State<Number> to_primitive(const State<Number> &q) const
  {
    return {q[0], q[1] / q[0], (q[2] - 0.5 * q[1] * q[1] / q[0]) / q[3], q[3]};
  }

  template <class Number>
  State<Number> to_conserved(const State<Number> &w) const
  {
    return {w[0], w[0] * w[1], w[2] * w[3] + 0.5 * w[0] * w[1] * w[1], w[3]};
  }

  template <class Number>
  Mask<Number> is_admissible(const State<Number> &q) const
  {
    return q[0] > Number(0.) && q[3] > Number(0.) && 2. * q[0] * q[2] > q[1] * q[1];
  }

  template <class Number>
  Flux<Number> flux(const State<Number> &q) const
  {
    const State<Number> w = to_primitive(q);
    return {State<Number>{q[1], q[1] * w[1] + w[2], w[1] * (q[2] + w[2]), Number(0.)}};
  }

  template <class Number>
  State<Number> nonconservative_product(const State<Number> &q, const State<Number> &dq,
                                        const Direction<Number> &normal) const
  {
    return (normal[0] * q[1] / q[0] * dq[3]) * State<Number>::unit(3);
  }

  template <class Number>
  struct Waves
  {
    State<Number> speeds, w;
    Number c, impedance; ///< The second has the sign of the normal.

    State<Number> split(const State<Number> &dw) const
    {
      return {dw[2] - impedance * dw[1], dw[3], dw[0] - dw[2] / (c * c), dw[2] + impedance * dw[1]};
    }

    State<Number> join(const State<Number> &a) const
    {
      const Number dp = 0.5 * (a[0] + a[3]);
      return {a[2] + dp / (c * c), 0.5 * (a[3] - a[0]) / impedance, dp, a[1]};
    }

    State<Number> primitive_change(const State<Number> &dq) const
    {
      return {dq[0], (dq[1] - w[1] * dq[0]) / w[0],
              (dq[2] - w[1] * (dq[1] - 0.5 * w[1] * dq[0]) - w[2] * dq[3]) / w[3], dq[3]};
    }

    State<Number> conserved_change(const State<Number> &dw) const
    {
      return {dw[0], w[0] * dw[1] + w[1] * dw[0],
              w[3] * dw[2] + w[2] * dw[3] + w[1] * (w[0] * dw[1] + 0.5 * w[1] * dw[0]), dw[3]};
    }
  };

  template <class Number>
  Waves<Number> waves(const State<Number> &w, const Direction<Number> &normal) const
  {
    const Number c = sqrt((1. + 1. / w[3]) * w[2] / w[0]);
    return {acoustic_speeds<4>(w[1] * normal[0], c), w, c, w[0] * c * normal[0]};
  }
};
} // namespace

ACTIVE_FLUX_REGISTER("maxwell", Maxwell());
ACTIVE_FLUX_REGISTER("cleaning", Cleaning());
ACTIVE_FLUX_REGISTER("primitive-gas", PrimitiveGas());
ACTIVE_FLUX_REGISTER("two-gases", TwoGases());
