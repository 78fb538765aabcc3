#pragma once

#include <active_flux/equations/traits.h>
#include <active_flux/physics/gravity/gas_response.h>

namespace ActiveFlux::internal
{
template <class Base>
struct GravityModule;

/// The number of the component with the energy of a gas, or zero if it has none.
template <class Gas, class = void>
constexpr int energy_component_of = Gas::n_components > Gas::dimension + 1 ? Gas::dimension + 1 : 0;

template <class Gas>
constexpr int energy_component_of<Gas, std::void_t<decltype(Gas::energy_component)>> =
    Gas::energy_component;

/// A gas in a potential; potential.h says what the functions mean. The fields after the potential
/// are the conserved components of an equilibrium, without its momentum. They are zero if no
/// equilibrium is known. What the density has beyond that of the equilibrium weighs on the
/// pressure, as in a column of constant density.
template <class Gas>
struct UnderGravity : Gas
{
  static constexpr int dim = Gas::dimension;
  static constexpr int energy_component = energy_component_of<Gas>;
  static constexpr int n_momenta = energy_component > 0 ? energy_component - 1 : dim;
  static constexpr int n_given_fields = 1 + Gas::n_components - n_momenta;

  using PhysicsModule = GravityModule<ModuleOf<Gas>>;

  template <class Number>
  using State = Values<Gas::n_components, Number>;

  template <class Number>
  using Fields = Values<n_given_fields, Number>;

  explicit UnderGravity(const Gas &gas) : Gas(gas) {}

  Variables given_fields() const
  {
    Variables fields = {{"potential"}};
    const std::vector<Component> components = components_of(this->conserved_variables(), dim);
    for (int c = 0; c < Gas::n_components; ++c)
      if (!is_momentum(c))
        fields.push_back({"equilibrium_" + components[c].name});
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
      return is_momentum(c) ? Number(0.) : a[1 + std::max(c - n_momenta, 0)];
    });
  }

  template <class Number>
  Number rest_pressure(const State<Number> &q, const Fields<Number> &a,
                       const Fields<Number> &there) const
  {
    return (Response::pressure_at_rest(*this, background(there)) -
            Response::pressure_at_rest(*this, background(a))) -
           (q[0] - a[1]) * (there[0] - a[0]);
  }

  template <class Number>
  State<Number> rest_change(const State<Number> &q, const Fields<Number> &a,
                            const Fields<Number> &da) const
  {
    State<Number> change = background(da);
    if constexpr (energy_component == 0) {
      change[0] -= (thinning(q) - thinning(background(a))) * da[0];
    } else {
      const auto capacity = Response::template energy_per_pressure<energy_component>(*this, q);
      // At the same momentum, a denser gas has less kinetic energy.
      change[energy_component] -=
          capacity * (q[0] - a[1]) * da[0] + kinetic_energy(q) * one_over(q[0]) * da[1];
    }
    return change;
  }

  /// The state changes in the ratio of the equilibrium, or else nearly as at a constant
  /// temperature.
  template <class Number>
  State<Number> carried(const State<Number> &q, const Fields<Number> &a,
                        const Fields<Number> &there) const
  {
    const Number heights = quotient_or(0.5 * (there[0] - a[0]) * q[0],
                                       Number(Response::stiffness(*this, q)), Number(0.));
    const Number limit(tuning::most_scale_heights / 2.);
    const Number t = median(heights, limit, -limit);
    const auto ratio = [&](const int k) {
      return select(min(a[k], there[k]) > Number(0.), there[k] / a[k], (1. - t) / (1. + t));
    };
    State<Number> result = ratio(1) * q;
    if constexpr (energy_component > 0)
      result[energy_component] += (ratio(2) - ratio(1)) * internal_energy(q);
    return result;
  }

  /// Whether the change from `before` to `after` takes too much of the internal energy.
  template <class Number>
  Mask<Number> cools_too_much(const State<Number> &before, const State<Number> &after) const
  {
    const Number heat = internal_energy(before);
    return heat > Number(0.) && internal_energy(after) < (1. - tuning::most_cooling) * heat;
  }

  /// What becomes of a state that the potential would change from `before` to `after`, at the same
  /// density. The work and the force agree only to the order of the scheme, and a hypersonic gas
  /// cannot pay the difference from its internal energy. Then its internal and its kinetic energy
  /// pay in proportion.
  template <class Number>
  State<Number> afforded(const State<Number> &before, const State<Number> &after) const
  {
    constexpr int e = energy_component;
    const auto is_short = cools_too_much(before, after);
    if (!any(is_short))
      return after;
    const Number wanted = after[e] + (internal_energy(before) - internal_energy(after));
    const auto can_pay = after[e] > (1. - tuning::admissible_share) * before[e];
    const Number energy = select(can_pay, after[e], min(wanted, before[e]));
    const Number slowing = sqrt(select(is_short, energy / wanted, Number(1.)));
    return State<Number>::from([&](const int c) {
      return is_momentum(c) ? slowing * after[c]
             : c == e       ? select(is_short, energy, after[c])
                            : after[c];
    });
  }

private:
  using Response = GasResponse<Gas>;

  static constexpr bool is_momentum(const int c) { return c > 0 && c <= n_momenta; }

  template <class Number>
  static Number kinetic_energy(const State<Number> &q)
  {
    const auto momentum = q.template part<n_momenta>(1);
    return 0.5 * dot(momentum, one_over(q[0]) * momentum);
  }

  template <class Number>
  static Number internal_energy(const State<Number> &q)
  {
    return q[energy_component] - kinetic_energy(q);
  }

  /// The density that a barotropic gas at rest loses per rise of the potential. A gas that falls
  /// supersonically is far from rest, and near a vacuum this would be far more than it has. So its
  /// own speed then takes the place of that of sound.
  template <class Number>
  Number thinning(const State<Number> &q) const
  {
    const auto v = this->to_primitive(q).template part<dim>(1);
    return quotient_or(q[0], max(Number(Response::squared_sound_speed(*this, q)), dot(v, v)),
                       Number(0.));
  }
};
} // namespace ActiveFlux::internal
