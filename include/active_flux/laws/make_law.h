#pragma once

#include <active_flux/equations/derived.h>
#include <active_flux/laws/compiled_law.h>

namespace ActiveFlux
{
namespace internal
{
/// Whether a law has a function `source` that a step could not call.
template <class Law>
inline constexpr bool has_stray_source = NamesSource<Law>::value && !has_source<Law>;

template <int dim, class Function>
inline constexpr bool has_stray_source<ScalarLaw<dim, Function>> =
    NamesSource<Function>::value && !has_source<ScalarLaw<dim, Function>>;
} // namespace internal

/// Compiles all schemes for an equation: a `ScalarLaw` of a flux, or a class derived from
/// `Equation`. Sacado supplies the wave speeds if it does not. With `Number = double`, the kernels
/// are not vectorised. Throws an InputError if the variables do not name all components.
template <class Number = Pack, class Law>
std::shared_ptr<const ConservationLaw<Law::dimension>> make_law(const Law &law)
{
  static_assert(!internal::has_stray_source<Law>,
                "source has the wrong signature. For a system, write: template <class Number> "
                "State<Number> source(const State<Number> &q, const Values<dim, Number> &x, double "
                "t) const. For a scalar law, q and the result are of the type Number.");
  return internal::compile<Number>(internal::completed(law));
}
} // namespace ActiveFlux
