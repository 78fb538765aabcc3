#pragma once

#include <active_flux/equations/equation.h>

/// Which of the optional members an equation has.
namespace ActiveFlux::internal
{
template <class Law, class = void>
constexpr bool has_characteristic_variables = false;

template <class Law>
constexpr bool
    has_characteristic_variables<Law, std::void_t<decltype(std::declval<Law>().to_characteristic(
                                          std::declval<typename Law::template State<double>>()))>> =
        true;

/// Stands for the given fields of a law that has none.
struct NoFields
{};

template <class Law, class Number = double>
using FieldsOf = std::conditional_t<Law::n_given_fields == 0, NoFields,
                                    Values<std::max(Law::n_given_fields, 1), Number>>;

template <class Law, class = void>
constexpr bool has_plain_source = false;

template <class Law>
constexpr bool
    has_plain_source<Law, std::void_t<decltype(std::declval<Law>().source(
                              Values<Law::n_components>(), Values<Law::dimension>(), 0.))>> = true;

template <class Law, class = void>
constexpr bool source_takes_fields = false;

template <class Law>
constexpr bool source_takes_fields<
    Law, std::void_t<decltype(std::declval<Law>().source(
             Values<Law::n_components>(), Values<Law::dimension>(), 0., FieldsOf<Law>()))>> = true;

template <class Law>
constexpr bool has_source = has_plain_source<Law> || source_takes_fields<Law>;

template <class Law, class = void>
constexpr bool has_pressure = false;

template <class Law>
constexpr bool has_pressure<
    Law, std::void_t<decltype(std::declval<Law>().static_pressure(Values<Law::n_components>()))>> =
    true;

template <class Law, class = void>
constexpr bool has_product = false;

/// Whether an equation has a non-conservative product.
template <class Law>
constexpr bool has_product<Law, std::void_t<decltype(std::declval<Law>().nonconservative_product(
                                    Values<Law::n_components>(), Values<Law::n_components>(),
                                    Values<Law::dimension>()))>> = true;

template <class Law, class = void>
constexpr bool has_viscous_flux = false;

template <class Law>
constexpr bool has_viscous_flux<
    Law, std::void_t<decltype(std::declval<Law>().viscous_flux(
                         Values<Law::n_components>(),
                         std::array<Values<Law::n_components>, Law::dimension>())),
                     decltype(std::declval<Law>().diffusivity(Values<Law::n_components>()))>> =
    true;

template <class Law, class = void>
constexpr bool takes_largest_speed = false;

template <class Law>
constexpr bool
    takes_largest_speed<Law, std::void_t<decltype(std::declval<Law &>().set_largest_speed(0.))>> =
        true;

template <class Law, class = void>
constexpr bool has_riemann_solver = false;

template <class Law>
constexpr bool
    has_riemann_solver<Law, std::void_t<decltype(std::declval<Law>().exact_riemann_solver())>> =
        true;

struct GasModule;
struct ScalarModule;

/// The physics module of an equation; numerics/module.h says what that is. An equation that names
/// none gets the one that its members call for.
template <class Law, class Named = typename Law::PhysicsModule>
using ModuleOf = std::conditional_t<
    Law::is_scalar_law, ScalarModule,
    std::conditional_t<std::is_same_v<Named, PlainModule> && has_riemann_solver<Law>, GasModule,
                       Named>>;
} // namespace ActiveFlux::internal
