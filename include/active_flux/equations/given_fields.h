#pragma once

#include <active_flux/equations/traits.h>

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

/// Adds B(q0) (q - q0) to the fluxes of the state `q`, if the law has the non-conservative product
/// B(q) grad(q). At the state `q0`, the divergence of the sum is the whole equation.
template <class Law, class State, class Fluxes>
void add_product([[maybe_unused]] const Law &law, [[maybe_unused]] const State &q0,
                 [[maybe_unused]] const State &q, [[maybe_unused]] Fluxes &fluxes)
{
  if constexpr (has_product<Law>)
    unroll<Law::dimension>([&](const int d) {
      fluxes[d] += law.nonconservative_product(
          q0, q - q0, Values<Law::dimension, typename State::value_type>::unit(d));
    });
}

/// The conservation law that stands in for a law with such a product, near the state `origin`.
template <class Law, class State>
struct WithFrozenProduct : Law
{
  State origin;

  std::array<State, Law::dimension> flux(const State &q) const
  {
    auto fluxes = Law::flux(q);
    add_product<Law>(*this, origin, q, fluxes);
    return fluxes;
  }
};

/// `law_at` as a conservation law, for differences of fluxes near the state `origin`.
template <class Law, class Fields, class State>
decltype(auto) law_at(const Law &law, const Fields &fields, [[maybe_unused]] const State &origin)
{
  if constexpr (has_product<Law>)
    return WithFrozenProduct<std::decay_t<decltype(law_at(law, fields))>, State>{
        law_at(law, fields), origin};
  else
    return law_at(law, fields);
}

/// Fields for where only the sizes of fluxes and speeds are wanted, and no position is known.
template <class Law>
FieldsOf<Law> typical_fields()
{
  if constexpr (Law::n_given_fields == 0)
    return {};
  else
    return FieldsOf<Law>::all_equal(1.);
}

template <class Law>
decltype(auto) typical_law(const Law &law)
{
  return law_at(law, typical_fields<Law>());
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

} // namespace ActiveFlux::internal
