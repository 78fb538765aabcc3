#pragma once

#include <active_flux/equations/derived.h>
#include <active_flux/equations/wave_kinds.h>
#include <active_flux/physics/scalar/scalar_law.h>

/// An optional member of an equation with a wrong signature would be ignored without a word. These
/// checks make that a compile error.
namespace ActiveFlux::internal
{
// NOLINTBEGIN(bugprone-macro-parentheses)
/// Defines `names_NAME<T>`: whether a class has a function of that name, whatever its signature.
/// The name is then ambiguous in a class that inherits a variable of the same name too.
#define ACTIVE_FLUX_DETECT_FUNCTION(name)                                                          \
  template <class T>                                                                               \
  class Names_##name                                                                               \
  {                                                                                                \
    struct Other                                                                                   \
    {                                                                                              \
      int name;                                                                                    \
    };                                                                                             \
    struct Both : std::conditional_t<std::is_final_v<T>, ConservedWaves, T>, Other                 \
    {};                                                                                            \
    template <class U>                                                                             \
    static std::is_member_object_pointer<decltype(&U::name)> has_variable(int);                    \
    template <class U>                                                                             \
    static std::false_type has_variable(...);                                                      \
                                                                                                   \
  public:                                                                                          \
    static constexpr bool value =                                                                  \
        !decltype(has_variable<Both>(0))::value && !decltype(has_variable<T>(0))::value;           \
  };                                                                                               \
  template <class T>                                                                               \
  constexpr bool names_##name = Names_##name<T>::value

ACTIVE_FLUX_DETECT_FUNCTION(source);
ACTIVE_FLUX_DETECT_FUNCTION(waves);
ACTIVE_FLUX_DETECT_FUNCTION(nonconservative_product);
ACTIVE_FLUX_DETECT_FUNCTION(set_largest_speed);
ACTIVE_FLUX_DETECT_FUNCTION(viscous_flux);
// NOLINTEND(bugprone-macro-parentheses)
#undef ACTIVE_FLUX_DETECT_FUNCTION

template <class Law>
inline constexpr bool has_stray_source = names_source<Law> && !has_source<Law>;

template <int dim, class Function>
inline constexpr bool has_stray_source<ScalarLaw<dim, Function>> =
    names_source<Function> && !has_source<ScalarLaw<dim, Function>>;

template <class Law>
constexpr void refuse_misuse()
{
  constexpr bool gives_waves = has_waves<Law> || (flux_takes_fields<Law> && waves_take_fields<Law>);
  static_assert(!has_stray_source<Law>,
                "source has the wrong signature. For a system, write: template <class Number> "
                "State<Number> source(const State<Number> &q, const Values<dim, Number> &x, double "
                "t) const. For a scalar law, q and the result are of the type Number.");
  static_assert(
      !names_waves<Law> || gives_waves,
      "waves has the wrong signature. It must be public, and read: template <class Number> "
      "Waves<Number> waves(const State<Number> &w, const Values<dim, Number> &normal) "
      "const, with the given fields as a third argument if the flux takes them.");
  static_assert(!names_nonconservative_product<Law> || has_product<Law>,
                "nonconservative_product has the wrong signature. Write: template <class Number> "
                "State<Number> nonconservative_product(const State<Number> &q, const State<Number> "
                "&dq, const Values<dim, Number> &normal) const.");
  static_assert(
      !names_set_largest_speed<Law> || takes_largest_speed<Law>,
      "set_largest_speed has the wrong signature. Write: void set_largest_speed(double).");
  static_assert(
      !names_viscous_flux<Law> || has_viscous_flux<Law>,
      "viscous_flux has the wrong signature, or diffusivity is missing. Write: template "
      "<class Number> Flux<Number> viscous_flux(const State<Number> &w, const "
      "Flux<Number> &gradient) const, and Number diffusivity(const State<Number> &w) const.");
  static_assert(gives_waves || !(takes_largest_speed<Law> || declares_wave_kinds<Law>),
                "An equation with wave_kinds or set_largest_speed must give its waves.");
}
} // namespace ActiveFlux::internal
