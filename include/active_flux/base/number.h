#pragma once

// GCC 12 warns, wrongly, about the placeholder operands of its own AVX-512 intrinsics.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <type_traits>
#include <utility>

/// Marks the body of a loop over a mesh: everything that it calls is inlined into it. Without that,
/// an equation compiles much sooner and runs several times slower, which suits sanitizers and short
/// tests.
#ifdef ACTIVE_FLUX_NO_FLATTEN
#define ACTIVE_FLUX_KERNEL [[gnu::noinline]]
#else
#define ACTIVE_FLUX_KERNEL [[gnu::flatten, gnu::noinline]]
#endif

/// The same for a body whose chains of divisions or scattered loads are longer than a processor
/// looks ahead, so that GCC must interleave them. That costs registers, and a fifth of the rate in
/// 3D.
#if defined(__clang__) || defined(ACTIVE_FLUX_NO_FLATTEN)
#define ACTIVE_FLUX_INTERLEAVED_KERNEL ACTIVE_FLUX_KERNEL
#else
#define ACTIVE_FLUX_INTERLEAVED_KERNEL                                                             \
  [[gnu::flatten, gnu::noinline, gnu::optimize("schedule-insns", "sched-pressure")]]
#endif

/// Marks a rarely taken branch of such a loop, which is kept out of it.
#define ACTIVE_FLUX_RARE ACTIVE_FLUX_KERNEL

/// Physics and numerics are templates on a number type, which is either `double` or a `Pack` of
/// them. They choose between values with `select`, never with `if`.
namespace ActiveFlux
{
/// As many doubles as one vector register holds.
using Pack = xsimd::batch<double>;

/// The result of comparing two numbers.
template <class Number>
using Mask = decltype(std::declval<Number>() < std::declval<Number>());

namespace internal
{
/// The type in which a Sacado expression and another, or a double, are evaluated.
/// equations/derived.h defines it.
template <class A, class B>
struct Evaluated;

template <class T, class = void>
inline constexpr bool has_derivatives = false;

template <class T>
inline constexpr bool has_derivatives<T, std::void_t<decltype(std::declval<T>().dx(0))>> = true;

/// Whether one of two types is a Pack and the other a plain number.
template <class A, class B>
constexpr bool are_mixed = (std::is_same_v<A, Pack> && std::is_arithmetic_v<B>) ||
                           (std::is_arithmetic_v<A> && std::is_same_v<B, Pack>);
} // namespace internal

/// The functions that an equation calls without a qualifier, for every number type.
inline namespace Math
{
using std::abs;
using std::cos;
using std::exp;
using std::log;
using std::max;
using std::min;
using std::pow;
using std::sin;
using std::sqrt;

/// `condition ? yes : no`, lane by lane for packs.
inline double select(const bool condition, const double yes, const double no)
{
  return condition ? yes : no;
}

/// The same for numbers that carry derivatives.
template <class A, class B,
          std::enable_if_t<internal::has_derivatives<A> || internal::has_derivatives<B>, int> = 0>
auto select(const bool condition, const A &yes, const B &no)
{
  using Number = typename internal::Evaluated<A, B>::type;
  return condition ? Number(yes) : Number(no);
}

// A plain number beside a pack stands for all lanes.

template <
    class A, class B,
    std::enable_if_t<
        internal::are_mixed<A, B> || (std::is_arithmetic_v<A> && std::is_arithmetic_v<B>), int> = 0>
Pack select(const Mask<Pack> &condition, const A &yes, const B &no)
{
  return xsimd::select(condition, Pack(yes), Pack(no));
}

template <class A, class B, std::enable_if_t<internal::are_mixed<A, B>, int> = 0>
Pack min(const A &a, const B &b)
{
  return xsimd::min(Pack(a), Pack(b));
}

template <class A, class B, std::enable_if_t<internal::are_mixed<A, B>, int> = 0>
Pack max(const A &a, const B &b)
{
  return xsimd::max(Pack(a), Pack(b));
}

/// It is long, and a flux has it at every node. So it is not inlined, but may be used again.
[[gnu::const]] ACTIVE_FLUX_KERNEL inline Pack pow(const Pack base, const double exponent)
{
  return xsimd::pow(base, Pack(exponent));
}
} // namespace Math

/// Whether the condition holds in at least one lane.
inline bool any(const bool condition)
{
  return condition;
}

/// Whether the condition holds in every lane.
inline bool all(const bool condition)
{
  return condition;
}

/// `1 / x` to round-off, unlike the estimate `xsimd::reciprocal`. It is not finite for zero, and
/// may not be for infinity.
template <class Number>
Number one_over(const Number &x)
{
#if defined(__AVX512F__) && !defined(__SSE4A__)
  // Intel's cores, which lack SSE4A, do 32 multiply-adds on packs in the time of one division.
  // The estimate has 14 bits, and the series (1 + e)(1 + e^2) makes them 56.
  if constexpr (std::is_same_v<Number, Pack>) {
    const Pack r = _mm512_rcp14_pd(x);
    const Pack e = _mm512_fnmadd_pd(x, r, Pack(1.));
    const Pack s = fma(r, e, r);
    return fma(s, e * e, s);
  } else
#endif
    return 1. / x;
}

namespace internal
{
using ActiveFlux::one_over;

constexpr double infinity = std::numeric_limits<double>::infinity();

template <class Number>
constexpr int n_lanes = sizeof(Number) / sizeof(double);

/// No supported instruction set has wider packs. Buffers are padded by this many numbers.
constexpr int max_lanes = 8;

/// `a * b + c`, in one instruction where the processor has it. The compiler may not fuse by itself,
/// since it would do so in one copy of a formula and not in another.
template <class Factor, class Number>
Number multiply_add(const Factor &a, const Number &b, const Number &c)
{
#ifdef __FP_FAST_FMA
  using std::fma;
  if constexpr (std::is_same_v<Number, double> || std::is_same_v<Number, Pack>)
    return fma(Number(a), b, c);
  else
#endif
    return a * b + c;
}

/// The next multiple of `max_lanes`.
constexpr int padded(const int n)
{
  return (n + max_lanes - 1) / max_lanes * max_lanes;
}

template <class Number>
Number load_at(const double *source)
{
  if constexpr (std::is_same_v<Number, double>)
    return *source;
  else
    return Number::load_unaligned(source);
}

template <class Number>
void store_at(double *target, const Number &x)
{
  if constexpr (std::is_same_v<Number, double>)
    *target = x;
  else
    x.store_unaligned(target);
}

/// Starts to load the cache line with an address, which need not be valid.
inline void prefetch(const void *address)
{
  __builtin_prefetch(address, 0, 2);
  asm volatile(""); // GCC drops the calls to a function that does nothing else.
}

template <class Number>
std::array<double, n_lanes<Number>> lanes(const Number &x)
{
  std::array<double, n_lanes<Number>> result;
  store_at(result.data(), x);
  return result;
}

/// The number 0, 1, 2, ... in each lane.
template <class Number>
Number lane_numbers()
{
  static constexpr std::array<double, max_lanes> numbers = {0., 1., 2., 3., 4., 5., 6., 7.};
  return load_at<Number>(numbers.data());
}

template <class Number>
double largest_lane(const Number &x)
{
  const auto values = lanes(x);
  return *std::max_element(values.begin(), values.end());
}

template <class Number>
Mask<Number> is_finite(const Number &x)
{
  return abs(x) < Number(infinity);
}

/// `x / y`, and `otherwise` where `y` is zero.
template <class Number>
Number quotient_or(const Number &x, const Number &y, const Number &otherwise)
{
  return select(abs(y) > Number(0.), x / y, otherwise);
}

/// 1 or -1, with the sign bit of `x`.
template <class Number>
Number sign_of(const Number &x)
{
  using std::copysign;
  return copysign(Number(1.), x);
}

/// The middle one of three numbers.
template <class Number>
Number median(const Number &a, const Number &b, const Number &c)
{
  return max(min(a, b), min(max(a, b), c));
}

/// The argument nearer to zero if both have the same sign, else zero.
template <class Number>
Number minmod(const Number &a, const Number &b)
{
  return median(Number(0.), a, b);
}

template <class Body, int... i>
void unroll(const Body &body, std::integer_sequence<int, i...> /*indices*/)
{
  (body(i), ...);
}

/// Calls `body(0), ..., body(n - 1)` without a loop, so that small arrays can stay in registers.
template <int n, class Body>
void unroll(const Body &body)
{
  unroll(body, std::make_integer_sequence<int, n>());
}
} // namespace internal
} // namespace ActiveFlux

// A double belongs to no namespace, so only global declarations serve an equation in any of them.
using namespace ActiveFlux::Math;
