#pragma once

#include <active_flux/equations/derived.h>
#include <active_flux/schemes/compiled_law.h>

namespace ActiveFlux
{
/// Compiles all schemes for an equation: a `ScalarLaw` of a flux, or a class derived from
/// `Equation`. Sacado supplies the wave speeds if it does not. With `Number = double`, the kernels
/// are not vectorised.
template <class Number = Pack, class Law>
std::shared_ptr<const ConservationLaw<Law::dimension>> make_law(const Law &law)
{
  return internal::compile<Number>(internal::completed(law));
}
} // namespace ActiveFlux
