#pragma once

#include <active_flux/equations/equation.h>

namespace ActiveFlux
{
/// Linear acoustics with unit sound speed: \f$p_t + \nabla \cdot v = 0\f$,
/// \f$v_t + \nabla p = 0\f$.
template <int dim>
struct Acoustics : Equation<dim, dim + 1>
{
  template <class Number>
  using State = Values<dim + 1, Number>;

  static constexpr auto wave_kinds = fluid_wave_kinds<dim, dim + 1>();

  static Variables conserved_variables() { return {{"pressure"}, {"velocity", Variable::vector}}; }
  static Variables primitive_variables() { return conserved_variables(); }

  template <class Number>
  std::array<State<Number>, dim> flux(const State<Number> &q) const
  {
    std::array<State<Number>, dim> f;
    for (int d = 0; d < dim; ++d) {
      f[d] = State<Number>::zero();
      f[d][0] = q[1 + d];
      f[d][1 + d] = q[0];
    }
    return f;
  }

  template <class Number>
  Number static_pressure(const State<Number> &q) const
  {
    return q[0];
  }

  template <class Number>
  struct Waves : ConservedWaves
  {
    State<Number> speeds;
    Values<dim, Number> normal;

    State<Number> split(const State<Number> &dw) const
    {
      const auto dv = dw.template part<dim>(1);
      const Number motion = dot(dv, normal);
      return with_shear(Values<2, Number>{dw[0] - motion, dw[0] + motion}, normal, dv);
    }

    State<Number> join(const State<Number> &a) const
    {
      return concatenate(0.5 * (a[0] + a[dim]), velocity_change(0.5 * (a[dim] - a[0]), normal, a));
    }
  };

  template <class Number>
  Waves<Number> waves(const State<Number> &, const Values<dim, Number> &normal) const
  {
    return {{}, acoustic_speeds<dim + 1>(Number(0.), Number(1.)), normal};
  }

  template <class Number>
  Values<2, Number> to_characteristic(const Values<2, Number> &w) const
  {
    return waves(w, {Number(1.)}).split(w);
  }

  template <class Number>
  Values<2, Number> from_characteristic(const Values<2, Number> &r) const
  {
    return waves(r, {Number(1.)}).join(r);
  }
};
} // namespace ActiveFlux
