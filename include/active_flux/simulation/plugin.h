#pragma once

#include <active_flux/laws/make_law.h>
#include <active_flux/simulation/registry.h>

#include <boost/preprocessor/cat.hpp>

namespace ActiveFlux::internal
{
/// The object that the user has written.
template <class Law>
Law &own_part(Law &law)
{
  return law;
}

template <int dim, class Function>
Function &own_part(ScalarLaw<dim, Function> &law)
{
  return law.function;
}

template <class T, class = void>
inline constexpr bool declares_parameters = false;

template <class T>
inline constexpr bool
    declares_parameters<T, std::void_t<decltype(std::declval<T &>().declare_parameters(
                               std::declval<dealii::ParameterHandler &>()))>> = true;

template <class Law>
bool register_law(const std::string &name, Law law)
{
  constexpr bool has_parameters = declares_parameters<std::decay_t<decltype(own_part(law))>>;
  const auto declare = [law]([[maybe_unused]] dealii::ParameterHandler &prm) mutable {
    if constexpr (has_parameters)
      own_part(law).declare_parameters(prm);
    static_cast<void>(law);
  };
  const RegisteredLaw::Maker<Law::dimension> make =
      [law]([[maybe_unused]] dealii::ParameterHandler &prm) {
        Law configured = law;
        if constexpr (has_parameters)
          own_part(configured).parse_parameters(prm);
        return make_law(configured);
      };
  registry().push_back({name, declare, make});
  return true;
}
} // namespace ActiveFlux::internal

/// Makes an equation known to parameter files under a name, for its dimension:
///
///     ACTIVE_FLUX_REGISTER("traffic", ActiveFlux::ScalarLaw<1, Traffic>());
///
/// Put this into a shared library that `Equation/Libraries` names, or beside a `main` that calls
/// `run_program`. If the equation has `static void declare_parameters(ParameterHandler &)` and
/// `void parse_parameters(ParameterHandler &)`, its parameters go into `Equation/NAME`.
#define ACTIVE_FLUX_REGISTER(name, ...)                                                            \
  static const bool BOOST_PP_CAT(active_flux_registered_, __COUNTER__) =                           \
      ::ActiveFlux::internal::register_law(name, __VA_ARGS__)
