// Gases as a user would write them, for tests/program/test_own_gas.py.
#include <active_flux/simulation/plugin.h>

#include <deal.II/base/parameter_handler.h>

namespace
{
using namespace ActiveFlux;

/// The pressure is (gamma - 1) times the internal energy per volume, less gamma times a constant.
struct StiffenedGas : GasEquation<2, 4>
{
  double gamma = 1.4, stiffness = 0.;
  double impedance_error = 0.; ///< Spoils the eigenvectors.

  static constexpr auto wave_kinds = fluid_wave_kinds<2, 4>();

  static void declare_parameters(dealii::ParameterHandler &prm)
  {
    prm.declare_entry("Gamma", "1.4", dealii::Patterns::Double(1.));
    prm.declare_entry("Stiffness", "0", dealii::Patterns::Double(0.));
    prm.declare_entry("Error in percent", "0", dealii::Patterns::Integer());
  }

  void parse_parameters(const dealii::ParameterHandler &prm)
  {
    gamma = prm.get_double("Gamma");
    stiffness = prm.get_double("Stiffness");
    impedance_error = 0.01 * prm.get_integer("Error in percent");
  }

  static Variables conserved_variables()
  {
    return {{"density", Variable::positive}, {"momentum", Variable::vector}, {"energy"}};
  }

  static Variables primitive_variables()
  {
    return {{"density", Variable::positive}, {"velocity", Variable::vector}, {"pressure"}};
  }

  template <class Number>
  Number static_pressure(const State<Number> &q) const
  {
    return (gamma - 1.) * (q[3] - 0.5 * (q[1] * q[1] + q[2] * q[2]) / q[0]) - gamma * stiffness;
  }

  template <class Number>
  State<Number> to_primitive(const State<Number> &q) const
  {
    return {q[0], q[1] / q[0], q[2] / q[0], static_pressure(q)};
  }

  template <class Number>
  State<Number> to_conserved(const State<Number> &w) const
  {
    return {w[0], w[0] * w[1], w[0] * w[2],
            (w[3] + gamma * stiffness) / (gamma - 1.) + 0.5 * w[0] * (w[1] * w[1] + w[2] * w[2])};
  }

  template <class Number>
  Mask<Number> is_admissible(const State<Number> &q) const
  {
    return q[0] > Number(0.) && static_pressure(q) > Number(-stiffness);
  }

  template <class Number>
  Flux<Number> flux(const State<Number> &q) const
  {
    const State<Number> w = to_primitive(q);
    const Number zero(0.);
    return {w[1] * q + State<Number>{zero, w[3], zero, w[3] * w[1]},
            w[2] * q + State<Number>{zero, zero, w[3], w[3] * w[2]}};
  }

  template <class Number>
  struct Waves
  {
    State<Number> speeds;
    Direction<Number> normal, v;
    Number density, c, impedance;
    double gamma;

    State<Number> split(const State<Number> &dw) const
    {
      const Direction<Number> dv = {dw[1], dw[2]};
      const Number motion = impedance * dot(dv, normal);
      return with_shear(Values<3, Number>{dw[3] - motion, dw[0] - dw[3] / (c * c), dw[3] + motion},
                        normal, dv);
    }

    State<Number> join(const State<Number> &a) const
    {
      const Number dp = 0.5 * (a[0] + a[3]);
      return concatenate(a[1] + dp / (c * c),
                         velocity_change(0.5 * (a[3] - a[0]) / impedance, normal, a), dp);
    }

    State<Number> primitive_change(const State<Number> &dq) const
    {
      const Direction<Number> dm = {dq[1], dq[2]};
      return concatenate(dq[0], (1. / density) * (dm - dq[0] * v),
                         (gamma - 1.) * (dq[3] - dot(v, dm - (0.5 * dq[0]) * v)));
    }

    State<Number> conserved_change(const State<Number> &dw) const
    {
      const Direction<Number> impulse = density * Direction<Number>{dw[1], dw[2]};
      return concatenate(dw[0], impulse + dw[0] * v,
                         dw[3] / (gamma - 1.) + dot(v, impulse + (0.5 * dw[0]) * v));
    }
  };

  template <class Number>
  Waves<Number> waves(const State<Number> &w, const Direction<Number> &normal) const
  {
    const Direction<Number> v = {w[1], w[2]};
    const Number c = sqrt(gamma * (w[3] + stiffness) / w[0]);
    return {acoustic_speeds<4>(dot(v, normal), c), normal, v, w[0], c,
            (1. + impedance_error) * w[0] * c,     gamma};
  }
};
} // namespace

ACTIVE_FLUX_REGISTER("stiffened", StiffenedGas());
