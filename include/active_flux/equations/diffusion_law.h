#pragma once

#include <active_flux/base/components.h>

#include <functional>
#include <memory>
#include <string>

namespace ActiveFlux::internal
{
template <int dim>
class DiffusionKernel;

/// Makes the kernel of some viscous terms; see diffusion/terms.h.
template <class Terms>
using DiffusionMaker = std::unique_ptr<DiffusionKernel<Terms::dimension>>(const Terms &);

/// The viscous or diffusive terms of an equation, or those of one tracer.
template <int dim>
struct DiffusionLaw
{
  std::function<std::unique_ptr<DiffusionKernel<dim>>()> make_kernel;

  std::string parameter = {}; ///< That is to blame for a negative coefficient.
  std::string part = {};      ///< That the build makes of the kernel, if it is built in.

  /// The least diffusivity over the largest one, which is the one that the terms give.
  double weakest_fraction = 1.;

  /// The internal energy per mass over the temperature; zero if the law has no temperature.
  double heat_capacity = 0.;
  std::function<double(const Components &)> temperature = {};
};
} // namespace ActiveFlux::internal
