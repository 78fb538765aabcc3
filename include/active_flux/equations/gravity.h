#pragma once

#include <active_flux/equations/equation.h>
#include <active_flux/numerics/tuning.h>

namespace ActiveFlux::internal
{
/// A gas in a potential. It is a balanced law; see given_fields.h. The fields after the potential
/// are the density and, if the gas has one, the energy of an equilibrium; they are zero if none is
/// known. What the density has beyond that weighs on the pressure, as in a column of constant
/// density.
template <class Gas>
struct UnderGravity : Gas
{
  static constexpr int dim = Gas::dimension;
  static constexpr bool is_barotropic = Gas::n_components == dim + 1;
  static constexpr int n_given_fields = is_barotropic ? 2 : 3;

  template <class Number>
  using State = Values<Gas::n_components, Number>;

  template <class Number>
  using Fields = Values<n_given_fields, Number>;

  explicit UnderGravity(const Gas &gas) : Gas(gas) {}

  static Variables given_fields()
  {
    Variables fields = {{"potential"}, {"equilibrium_density"}, {"equilibrium_energy"}};
    fields.resize(n_given_fields);
    return fields;
  }

  template <class Number>
  Number potential(const Fields<Number> &a) const
  {
    return a[0];
  }

  template <class Number>
  State<Number> background(const Fields<Number> &a) const
  {
    return State<Number>::from([&](const int c) {
      return c == 0 ? a[1] : c <= dim ? Number(0.) : a[n_given_fields - 1];
    });
  }

  template <class Number>
  Number rest_pressure(const State<Number> &q, const Fields<Number> &a,
                       const Fields<Number> &there) const
  {
    return (equilibrium_pressure(there) - equilibrium_pressure(a)) -
           (q[0] - a[1]) * (there[0] - a[0]);
  }

  template <class Number>
  State<Number> rest_change(const State<Number> &q, const Fields<Number> &a,
                            const Fields<Number> &da) const
  {
    State<Number> change = background(da);
    if constexpr (is_barotropic)
      change[0] -= thinning(q[0], da[0]) - thinning(a[1], da[0]);
    else // At the same momentum, a denser gas has less kinetic energy.
      change[dim + 1] -= this->heat_capacity * (q[0] - a[1]) * da[0] + half_square_speed(q) * da[1];
    return change;
  }

  /// The state changes in the ratio of the equilibrium, or else nearly as at a constant
  /// temperature.
  template <class Number>
  State<Number> carried(const State<Number> &q, const Fields<Number> &a,
                        const Fields<Number> &there) const
  {
    const Number heights =
        quotient_or(0.5 * (there[0] - a[0]) * q[0], this->static_pressure(q), Number(0.));
    const Number limit(tuning::most_scale_heights / 2.);
    const Number t = median(heights, limit, -limit);
    const auto ratio = [&](const int k) {
      return select(min(a[k], there[k]) > Number(0.), there[k] / a[k], (1. - t) / (1. + t));
    };
    State<Number> result = ratio(1) * q;
    if constexpr (!is_barotropic)
      result[dim + 1] += (ratio(2) - ratio(1)) * this->heat_capacity * this->static_pressure(q);
    return result;
  }

  /// What becomes of a state that the potential would change from `before` to `after`, at the same
  /// density. The work and the force agree only to the order of the scheme, and a cold gas cannot
  /// pay the difference from its heat. Then its heat and its motion pay in proportion.
  template <class Number>
  State<Number> afforded(const State<Number> &before, const State<Number> &after) const
  {
    const auto heat_of = [&](const auto &q) {
      return this->heat_capacity * this->static_pressure(q);
    };
    const Number heat = heat_of(before);
    const Number rest = heat_of(after);
    const auto is_short = heat > Number(0.) && rest < (1. - tuning::most_cooling) * heat;
    if (!any(is_short))
      return after;
    const Number wanted = after[dim + 1] + (heat - rest);
    const auto can_pay = after[dim + 1] > (1. - tuning::admissible_share) * before[dim + 1];
    const Number energy = select(can_pay, after[dim + 1], min(wanted, before[dim + 1]));
    const Number slowing = sqrt(select(is_short, energy / wanted, Number(1.)));
    return State<Number>::from([&](const int c) {
      return c == 0 ? after[0] : c <= dim ? slowing * after[c] : select(is_short, energy, after[c]);
    });
  }

private:
  template <class Number>
  Number half_square_speed(const State<Number> &q) const
  {
    const auto v = this->to_primitive(q).template part<dim>(1);
    return 0.5 * dot(v, v);
  }

  template <class Number>
  Number equilibrium_pressure(const Fields<Number> &a) const
  {
    if constexpr (is_barotropic)
      return this->pressure(a[1]);
    else
      return (this->gamma - 1.) * a[2];
  }

  /// The density that a barotropic gas at rest loses as the potential rises. Near a vacuum the
  /// linear formula would give far more than there is.
  template <class Number>
  Number thinning(const Number &density, const Number &rise) const
  {
    const Number heights =
        quotient_or(rise, this->fluid.gamma * this->fluid.temperature(density), Number(0.));
    return density * median(heights, Number(1.), Number(-1.));
  }
};
} // namespace ActiveFlux::internal
