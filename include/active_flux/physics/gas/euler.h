#pragma once

#include <active_flux/equations/equation.h>
#include <active_flux/physics/gas/fluid_model.h>
#include <active_flux/physics/gas/riemann.h>

namespace ActiveFlux
{
/// The Euler equations of an ideal gas. The primitive variables are density, velocity, pressure.
template <int dim>
struct Euler : Equation<dim, dim + 2>
{
  template <class Number>
  using State = Values<dim + 2, Number>;

  template <class Number>
  using Vector = Values<dim, Number>;

  static constexpr bool evenly_spaced_speeds = true;
  static constexpr bool has_contact = true;
  static constexpr auto wave_kinds = fluid_wave_kinds<dim, dim + 2>();

  explicit Euler(const double gamma = 1.4) : gamma(gamma), heat_capacity(1. / (gamma - 1.)) {}

  const double gamma;
  const double heat_capacity; ///< Internal energy over pressure.

  static Variables conserved_variables()
  {
    return {{"density", Variable::positive}, {"momentum", Variable::vector}, {"energy"}};
  }

  static Variables primitive_variables()
  {
    return {{"density", Variable::positive},
            {"velocity", Variable::vector},
            {"pressure", Variable::positive}};
  }

  template <class Number>
  State<Number> to_primitive(const State<Number> &q) const
  {
    const Vector<Number> m = q.template part<dim>(1);
    const Vector<Number> v = one_over(q[0]) * m;
    return concatenate(q[0], v,
                       (gamma - 1.) * internal::multiply_add(Number(-0.5), dot(m, v), q[dim + 1]));
  }

  template <class Number>
  State<Number> to_conserved(const State<Number> &w) const
  {
    const Vector<Number> v = w.template part<dim>(1);
    const Vector<Number> m = w[0] * v;
    return concatenate(w[0], m, heat_capacity * w[dim + 1] + 0.5 * dot(m, v));
  }

  template <class Number>
  std::array<State<Number>, dim> flux(const State<Number> &q) const
  {
    const State<Number> w = to_primitive(q);
    const Number p = w[dim + 1];
    std::array<State<Number>, dim> f;
    for (int d = 0; d < dim; ++d) {
      f[d] = concatenate(q[1 + d], w[1 + d] * q.template part<dim>(1), w[1 + d] * (q[dim + 1] + p));
      f[d][1 + d] = internal::multiply_add(w[1 + d], q[1 + d], p);
    }
    return f;
  }

  template <class Number>
  Number static_pressure(const State<Number> &q) const
  {
    return to_primitive(q)[dim + 1];
  }

  /// Density and pressure are positive.
  template <class Number>
  Mask<Number> is_admissible(const State<Number> &q) const
  {
    // The margin covers the rounding errors with which `to_primitive` forms the same difference.
    constexpr double two = 2. * (1. - 8. * std::numeric_limits<double>::epsilon());
    const Vector<Number> m = q.template part<dim>(1);
    // A subnormal density may have no reciprocal, and so no velocity.
    return q[0] >= Number(std::numeric_limits<double>::min()) &&
           two * q[0] * q[dim + 1] > dot(m, m);
  }

  /// The slow acoustic wave, the entropy wave, the shear waves, and the fast acoustic wave.
  template <class Number>
  struct Waves
  {
    State<Number> speeds;
    Vector<Number> normal, v;
    Number density, impedance, inverse_c_squared;
    double gamma, heat_capacity;

    State<Number> split(const State<Number> &dw) const
    {
      const Vector<Number> dv = dw.template part<dim>(1);
      const Number dp = dw[dim + 1];
      using internal::multiply_add;
      const Number du = dot(dv, normal);
      return with_shear(Values<3, Number>{multiply_add(-impedance, du, dp),
                                          multiply_add(-inverse_c_squared, dp, dw[0]),
                                          multiply_add(impedance, du, dp)},
                        normal, dv);
    }

    State<Number> join(const State<Number> &a) const
    {
      const Number dp = 0.5 * (a[0] + a[dim + 1]);
      const Number dv = 0.5 * one_over(impedance) * (a[dim + 1] - a[0]);
      return concatenate(internal::multiply_add(inverse_c_squared, dp, a[1]),
                         velocity_change(dv, normal, a), dp);
    }

    State<Number> primitive_change(const State<Number> &dq) const
    {
      const Vector<Number> dm = dq.template part<dim>(1);
      using internal::multiply_add;
      return concatenate(dq[0], one_over(density) * multiply_add(-dq[0], v, dm),
                         (gamma - 1.) * (dq[dim + 1] - dot(v, multiply_add(-0.5 * dq[0], v, dm))));
    }

    State<Number> conserved_change(const State<Number> &dw) const
    {
      const Vector<Number> impulse = density * dw.template part<dim>(1);
      using internal::multiply_add;
      const Number work = dot(v, multiply_add(0.5 * dw[0], v, impulse));
      return concatenate(dw[0], multiply_add(dw[0], v, impulse),
                         multiply_add(heat_capacity, dw[dim + 1], work));
    }
  };

  template <class Number>
  Waves<Number> waves(const State<Number> &w, const Vector<Number> &normal) const
  {
    const Vector<Number> v = w.template part<dim>(1);
    const Number stiffness = gamma * w[dim + 1];
    const Number c = sqrt(stiffness * one_over(w[0]));
    return {acoustic_speeds<dim + 2>(dot(v, normal), c),
            normal,
            v,
            w[0],
            w[0] * c,
            w[0] * one_over(stiffness),
            gamma,
            heat_capacity};
  }

  /// For prescribed boundaries.
  internal::RiemannSolver exact_riemann_solver() const
  {
    return internal::euler_riemann_solver(gamma);
  }

  /// For subsonic boundaries.
  internal::FluidModel fluid_model() const { return {internal::FluidModel::ideal_gas, gamma}; }
};
} // namespace ActiveFlux
