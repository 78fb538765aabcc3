#pragma once

#include <active_flux/schemes/make_law.h>
#include <active_flux/simulation/registry.h>

#include <boost/preprocessor/cat.hpp>

/// Makes an equation known to parameter files under a name, for its dimension:
///
///     ACTIVE_FLUX_REGISTER("traffic", ActiveFlux::ScalarLaw<1, Traffic>());
///
/// Put this into a shared library that `Equation/Libraries` names, or beside a `main` that calls
/// `run_program`.
#define ACTIVE_FLUX_REGISTER(name, ...)                                                            \
  static const bool BOOST_PP_CAT(active_flux_registered_, __COUNTER__) =                           \
      ::ActiveFlux::internal::register_law(name, ::ActiveFlux::make_law(__VA_ARGS__))
