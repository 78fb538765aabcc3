#pragma once

#include <active_flux/equations/equation.h>
#include <active_flux/physics/gas/fluid_model.h>
#include <active_flux/physics/gas/riemann.h>

namespace ActiveFlux::internal
{
/// Mass and momentum of a fluid with the pressure \f$K \rho^\gamma\f$. `Fluid` has `gamma`, `K`,
/// the function `temperature(density)` \f$= K \rho^{\gamma - 1}\f$ and its inverse `density`. With
/// \f$\gamma = 1\f$ it is isothermal.
template <int dim, class Fluid>
struct BarotropicFlow : Equation<dim, dim + 1>
{
  template <class Number>
  using State = Values<dim + 1, Number>;

  template <class Number>
  using Vector = Values<dim, Number>;

  static constexpr auto wave_kinds = fluid_wave_kinds<dim, dim + 1>();

  Fluid fluid;

  explicit BarotropicFlow(const Fluid &fluid) : fluid(fluid) {}

  template <class Number>
  Number pressure(const Number &density) const
  {
    return density * fluid.temperature(density);
  }

  template <class Number>
  Number static_pressure(const State<Number> &q) const
  {
    return pressure(q[0]);
  }

  template <class Number>
  Number sound_speed(const Number &density) const
  {
    return sqrt(fluid.gamma * fluid.temperature(density));
  }

  template <class Number>
  State<Number> to_primitive(const State<Number> &q) const
  {
    return concatenate(q[0], specific_volume(q[0]) * q.template part<dim>(1));
  }

  template <class Number>
  State<Number> to_conserved(const State<Number> &w) const
  {
    return concatenate(w[0], w[0] * w.template part<dim>(1));
  }

  template <class Number>
  std::array<State<Number>, dim> flux(const State<Number> &q) const
  {
    const State<Number> w = to_primitive(q);
    const Number p = pressure(q[0]);
    std::array<State<Number>, dim> f;
    for (int d = 0; d < dim; ++d) {
      f[d] = w[1 + d] * q;
      f[d][1 + d] += p;
    }
    return f;
  }

  /// The density is positive, or there is no fluid at all. An isothermal gas would fill a vacuum at
  /// an infinite speed.
  template <class Number>
  Mask<Number> is_admissible(const State<Number> &q) const
  {
    Number momentum = abs(q[1]);
    for (int d = 0; d < dim - 1; ++d)
      momentum += abs(q[2 + d]);
    const auto is_empty = q[0] >= Number(0.) && momentum < Number(underflow);
    return is_isothermal() ? q[0] > Number(0.) : q[0] > Number(0.) || is_empty;
  }

  template <class Number>
  struct Waves
  {
    State<Number> speeds;
    Vector<Number> normal, v;
    Number density, c;

    State<Number> split(const State<Number> &dw) const
    {
      const Vector<Number> dv = dw.template part<dim>(1);
      const Number motion = density * dot(dv, normal);
      return with_shear(Values<2, Number>{c * dw[0] - motion, c * dw[0] + motion}, normal, dv);
    }

    State<Number> join(const State<Number> &a) const
    {
      return concatenate((0.5 / c) * (a[0] + a[dim]),
                         velocity_change((0.5 / density) * (a[dim] - a[0]), normal, a));
    }

    State<Number> primitive_change(const State<Number> &dq) const
    {
      return concatenate(dq[0], (1. / density) * multiply_add(-dq[0], v, dq.template part<dim>(1)));
    }

    State<Number> conserved_change(const State<Number> &dw) const
    {
      return concatenate(dw[0], multiply_add(dw[0], v, density * dw.template part<dim>(1)));
    }
  };

  template <class Number>
  Waves<Number> waves(const State<Number> &w, const Vector<Number> &normal) const
  {
    const Vector<Number> v = w.template part<dim>(1);
    const Number c = sound_speed(w[0]);
    return {acoustic_speeds<dim + 1>(dot(v, normal), c), normal, v, w[0], c};
  }

  /// The Riemann invariants \f$v \mp 2 c / (\gamma - 1)\f$ of 1D flow, or \f$v \mp c \ln \rho\f$.
  template <class Number>
  Values<2, Number> to_characteristic(const Values<2, Number> &w) const
  {
    const Number escape_speed = is_isothermal()
                                    ? Number(std::sqrt(fluid.K) * log(w[0]))
                                    : Number(2. / (fluid.gamma - 1.) * sound_speed(w[0]));
    return {w[1] - escape_speed, w[1] + escape_speed};
  }

  template <class Number>
  Values<2, Number> from_characteristic(const Values<2, Number> &r) const
  {
    if (is_isothermal())
      return {exp((0.5 / std::sqrt(fluid.K)) * (r[1] - r[0])), 0.5 * (r[0] + r[1])};
    const Number c = 0.25 * (fluid.gamma - 1.) * (r[1] - r[0]);
    return {fluid.density(c * abs(c) * (1. / fluid.gamma)), 0.5 * (r[0] + r[1])};
  }

  /// For prescribed boundaries.
  RiemannSolver exact_riemann_solver() const
  {
    return isentropic_riemann_solver(fluid.gamma, fluid.K);
  }

  /// For subsonic boundaries.
  FluidModel fluid_model() const { return {FluidModel::isentropic_gas, fluid.gamma, fluid.K}; }

private:
  bool is_isothermal() const { return fluid.gamma <= 1.; }

  /// Below this magnitude, sums and products of doubles start to lose digits.
  static constexpr double underflow =
      std::numeric_limits<double>::min() / std::numeric_limits<double>::epsilon();

  /// One over the density. Where that has underflown no velocity can be told, and it is at rest.
  template <class Number>
  static Number specific_volume(const Number &density)
  {
    return select(abs(density) < Number(underflow), Number(0.), one_over(density));
  }
};
} // namespace ActiveFlux::internal
