#pragma once

#include <active_flux/diffusion/compiled_kernel.h>
#include <active_flux/laws/check_waves.h>
#include <active_flux/laws/compiled_kernel.h>
#include <active_flux/laws/compiled_law.h>
#include <active_flux/laws/extended_law.h>
#include <active_flux/laws/misuse.h>
#include <active_flux/physics/gas/gas_equation.h>
#include <active_flux/physics/gas/module.h>
#include <active_flux/physics/gravity/hooks.h>
#include <active_flux/physics/scalar/derived.h>
#include <active_flux/physics/scalar/hooks.h>
#include <active_flux/physics/water/module.h>

namespace ActiveFlux
{
namespace internal
{
/// Compiles all schemes for an equation that knows its waves.
template <class Number, class Law>
std::shared_ptr<CompiledLaw<Law, Number>> compile(const Law &law)
{
  return std::make_shared<CompiledLaw<Law, Number>>(law, &make_compiled_kernel<Law, Number>);
}

/// The viscous terms that an equation declares.
template <class Law>
DiffusionLaw<Law::dimension> declared_diffusion(const Law &law)
{
  constexpr bool is_gas = has_fluid_model<Law> ||
                          std::is_base_of_v<GasEquation<Law::dimension, Law::n_components>, Law>;
  return {[terms = DeclaredTerms < Law, is_gas ? energy_component_of<Law> : -1 > (law)] {
    return make_diffusion_kernel(terms);
  }};
}
} // namespace internal

/// Compiles all schemes for an equation: a `ScalarLaw` of a flux, or a class derived from
/// `Equation` or `GasEquation`. Sacado supplies the wave speeds if it does not. With
/// `Number = double`, the kernels are not vectorised. Throws an InputError if the variables do not
/// name all components.
template <class Number = Pack, class Law>
std::shared_ptr<const ConservationLaw<Law::dimension>> make_law(const Law &law)
{
  internal::refuse_misuse<Law>();
  const auto equation = internal::completed(law);
  const auto compiled = internal::compile<Number>(equation);
  if constexpr (internal::allows_gravity<Law>)
    compiled->own_model.recipe = internal::OwnGas<Law::dimension>{
        internal::compile<Number>(internal::UnderGravity(equation))};
  if constexpr (internal::has_viscous_flux<Law>)
    return internal::with_diffusion<Law::dimension>(compiled, 0, internal::declared_diffusion(law));
  else
    return compiled;
}
} // namespace ActiveFlux
