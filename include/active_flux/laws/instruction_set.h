#pragma once

#include <active_flux/base/number.h>

namespace ActiveFlux::internal
{
/// The instruction set of kernels on a number type, as this file is compiled: "AVX2", for example.
template <class Number>
constexpr const char *instruction_set_of()
{
  if constexpr (n_lanes<Number> == 1)
    return "none";
#if defined(__AVX512F__)
  return "AVX-512";
#elif defined(__AVX2__)
  return "AVX2";
#elif defined(__AVX__)
  return "AVX";
#elif defined(__SSE2__)
  return "SSE2";
#else
  return Pack::arch_type::name();
#endif
}

/// That of the built-in equations. In a portable build it is that of the library which the loader
/// has chosen.
const char *instruction_set();
} // namespace ActiveFlux::internal
