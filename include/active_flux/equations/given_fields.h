#pragma once

#include <active_flux/equations/equation.h>

/// How the numerics, which know nothing of given fields, see a law that has some.
namespace ActiveFlux::internal
{
template <class Law, class = void>
constexpr bool flux_takes_fields = false;

template <class Law>
constexpr bool flux_takes_fields<Law, std::void_t<decltype(std::declval<Law>().flux(
                                          Values<Law::n_components>(), FieldsOf<Law>()))>> = true;

template <class Law, class = void>
constexpr bool waves_take_fields = false;

template <class Law>
constexpr bool waves_take_fields<
    Law, std::void_t<decltype(std::declval<Law>().waves(
             Values<Law::n_components>(), Values<Law::dimension>(), FieldsOf<Law>()))>> = true;

/// A law with its fields held at some values.
template <class Law, class Number>
struct Frozen : Law
{
  using State = Values<Law::n_components, Number>;
  using Vector = Values<Law::dimension, Number>;

  FieldsOf<Law, Number> fields;

  std::array<State, Law::dimension> flux(const State &q) const { return Law::flux(q, fields); }

  auto waves(const State &w, const Vector &normal) const
  {
    if constexpr (waves_take_fields<Law>)
      return Law::waves(w, normal, fields);
    else
      return Law::waves(w, normal);
  }

  /// Of the characteristics of a scalar law.
  Vector velocity(const State &q) const
  {
    return Vector::from([&](const int d) { return waves(q, Vector::unit(d)).speeds[0]; });
  }
};

/// The law where its fields have the given values. It is the law itself unless its flux has them.
template <class Law, class Fields>
decltype(auto) law_at(const Law &law, [[maybe_unused]] const Fields &fields)
{
  if constexpr (flux_takes_fields<Law>)
    return Frozen<Law, typename Fields::value_type>{law, fields};
  else
    return (law);
}

/// The same where only the sizes of fluxes and speeds are wanted, and no place is known.
template <class Law>
decltype(auto) typical_law(const Law &law)
{
  if constexpr (flux_takes_fields<Law>)
    return law_at(law, FieldsOf<Law>::all_equal(1.));
  else
    return (law);
}

/// Fields that the list lacks are zero.
template <class Law>
FieldsOf<Law> fields_from([[maybe_unused]] Components list)
{
  if constexpr (Law::n_given_fields == 0) {
    return {};
  } else {
    list.resize(Law::n_given_fields, 0.);
    return to_values<Law::n_given_fields>(list);
  }
}

/// A *balanced* law is a fluid on which the force -density grad(potential) acts. Its components are
/// the density, the momentum and, if it has one more, the energy. doc/balance.md has the scheme,
/// which needs these functions of the state `q` and the fields `a`:
///
/// | Function | Gives |
/// |---|---|
/// | `potential(a)` | the potential |
/// | `background(a)` | what states at rest differ from by a constant at most; it is linear in `a` |
/// | `rest_pressure(q, a, there)` | how much higher the pressure would be `there`, at rest |
/// | `rest_change(q, a, da)` | how the state would change at rest, linear in the change `da` |
/// | `carried(q, a, there)` | an admissible state `there`, as fast as `q` and in balance with it |
template <class Law, class = void>
constexpr bool is_balanced = false;

template <class Law>
constexpr bool
    is_balanced<Law, std::void_t<decltype(std::declval<Law>().potential(FieldsOf<Law>()))>> = true;

/// Whether it is water whose first field is the bed, and its second Manning's coefficient.
template <class Law, class = void>
constexpr bool has_shores = false;

template <class Law>
constexpr bool has_shores<Law, std::enable_if_t<Law::lies_on_terrain>> = true;

template <class Law>
constexpr bool has_energy = is_balanced<Law> && (Law::n_components > Law::dimension + 1);

/// Whether differences of the density drive slow flow. The safeguard then treats them like shear.
template <class Law>
constexpr bool has_buoyancy = has_energy<Law> && (Law::dimension > 1);

/// A state that has the fields `from`, as it is seen from a place with the fields `to`.
template <class Law, class State, class Fields>
State carried([[maybe_unused]] const Law &law, const State &q, [[maybe_unused]] const Fields &from,
              [[maybe_unused]] const Fields &to)
{
  if constexpr (is_balanced<Law>)
    return law.carried(q, from, to);
  else
    return q;
}

/// The same, as the limiters compare it with its neighbours.
template <class Law, class State, class Fields>
State streamed(const Law &law, const State &q, const Fields &from, const Fields &to)
{
  if constexpr (has_shores<Law>)
    return law.streamed(q, from, to);
  else
    return carried(law, q, from, to);
}
} // namespace ActiveFlux::internal
