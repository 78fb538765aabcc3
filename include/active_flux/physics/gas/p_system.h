#pragma once

#include <active_flux/equations/equation.h>
#include <active_flux/physics/gas/riemann.h>

namespace ActiveFlux
{
/// The p-system \f$\rho_t + m_x = 0\f$, \f$m_t + (\rho^\gamma)_x = 0\f$.
struct PSystem : Equation<1, 2>
{
  static constexpr auto wave_kinds = fluid_wave_kinds<1, 2>();

  double gamma;

  explicit PSystem(const double gamma = 1.4) : gamma(gamma) {}

  static Variables conserved_variables()
  {
    return {{"density", Variable::positive}, {"momentum", Variable::vector}};
  }

  static Variables primitive_variables() { return conserved_variables(); }

  template <class Number>
  Number pressure(const Number &density) const
  {
    return density * reduced_pressure(density);
  }

  template <class Number>
  Number sound_speed(const Number &density) const
  {
    return sqrt(gamma * reduced_pressure(density));
  }

  template <class Number>
  Flux<Number> flux(const State<Number> &q) const
  {
    return {State<Number>{q[1], pressure(q[0])}};
  }

  template <class Number>
  Mask<Number> is_admissible(const State<Number> &q) const
  {
    return q[0] > Number(0.);
  }

  template <class Number>
  struct Waves : ConservedWaves
  {
    State<Number> speeds;
    Number c; ///< The sound speed, with the sign of the normal.

    State<Number> split(const State<Number> &dw) const
    {
      return {c * dw[0] - dw[1], c * dw[0] + dw[1]};
    }

    State<Number> join(const State<Number> &a) const
    {
      return {(0.5 / c) * (a[0] + a[1]), 0.5 * (a[1] - a[0])};
    }
  };

  template <class Number>
  Waves<Number> waves(const State<Number> &w, const Direction<Number> &normal) const
  {
    const Number c = sound_speed(w[0]);
    return {{}, {-c, c}, c * normal[0]};
  }

  /// The Riemann invariants \f$2 \rho c / (\gamma + 1) \mp m\f$.
  template <class Number>
  State<Number> to_characteristic(const State<Number> &w) const
  {
    const Number integral = 2. / (gamma + 1.) * w[0] * sound_speed(w[0]);
    return {integral - w[1], integral + w[1]};
  }

  template <class Number>
  State<Number> from_characteristic(const State<Number> &r) const
  {
    const Number power = (gamma + 1.) / (4. * sqrt(gamma)) * (r[0] + r[1]);
    return {pow(power, 2. / (gamma + 1.)), 0.5 * (r[1] - r[0])};
  }

  /// For prescribed boundaries.
  internal::RiemannSolver exact_riemann_solver() const
  {
    return internal::p_system_riemann_solver(gamma);
  }

private:
  template <class Number>
  Number reduced_pressure(const Number &density) const
  {
    return pow(density, gamma - 1.);
  }
};
} // namespace ActiveFlux
