#pragma once

#include <active_flux/base/values.h>

/// The tables keep the components of a state side by side. A scattered state then costs one
/// load for four of them, and a few shuffles turn the states of all lanes into packs.
namespace ActiveFlux::internal
{
/// How many entries of an array a state with `n` components takes up.
constexpr std::ptrdiff_t state_width(const int n)
{
  return n == 1 ? 1 : (n + 3) / 4 * 4;
}

/// The pack of the numbers `number(lane)`. Single loads beat the gather instructions on most
/// processors.
template <class Number, class Function, int... lane>
Number gather(const Function &number, std::integer_sequence<int, lane...> /*lanes*/)
{
  if constexpr (sizeof...(lane) == 1)
    return number(0);
  else
    return typename Number::register_type{number(lane)...};
}

template <class Number, class Function>
Number gather(const Function &number)
{
  return gather<Number>(number, std::make_integer_sequence<int, n_lanes<Number>>());
}

/// Reads four numbers from `address(lane)` for each lane.
template <class Number, class Address>
Values<4, Number> load_interleaved(const Address &address)
{
#ifdef __AVX512F__
  if constexpr (n_lanes<Number> == 8) {
    const auto two = [&](const int lane) {
      return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(address(lane))),
                                _mm256_loadu_pd(address(lane + 2)), 1);
    };
    const Values<4, Number> rows = {two(0), two(1), two(4), two(5)};
    const Values<2, Number> even = {_mm512_unpacklo_pd(rows[0], rows[1]),
                                    _mm512_unpacklo_pd(rows[2], rows[3])};
    const Values<2, Number> odd = {_mm512_unpackhi_pd(rows[0], rows[1]),
                                   _mm512_unpackhi_pd(rows[2], rows[3])};
    return {
        _mm512_shuffle_f64x2(even[0], even[1], 0x88), _mm512_shuffle_f64x2(odd[0], odd[1], 0x88),
        _mm512_shuffle_f64x2(even[0], even[1], 0xdd), _mm512_shuffle_f64x2(odd[0], odd[1], 0xdd)};
  } else
#elif defined(__AVX__)
  if constexpr (n_lanes<Number> == 4) {
    const auto two = [&](const int lane, const int c) {
      return _mm256_loadu2_m128d(address(lane + 2) + c, address(lane) + c);
    };
    return {_mm256_unpacklo_pd(two(0, 0), two(1, 0)), _mm256_unpackhi_pd(two(0, 0), two(1, 0)),
            _mm256_unpacklo_pd(two(0, 2), two(1, 2)), _mm256_unpackhi_pd(two(0, 2), two(1, 2))};
  } else
#endif
    return Values<4, Number>::from([&](const int c) {
      return gather<Number>([&](const int lane) { return address(lane)[c]; });
    });
}

/// The reverse.
template <class Number, class Address>
void store_interleaved(const Address &address, const Values<4, Number> &q)
{
#ifdef __AVX512F__
  if constexpr (n_lanes<Number> == 8) {
    const auto four = [&](const int lane, const __m512d front, const __m512d back) {
      const __m512d low = _mm512_permutex2var_pd(front, __m512i{0, 1, 8, 9, 2, 3, 10, 11}, back);
      const __m512d high = _mm512_permutex2var_pd(front, __m512i{4, 5, 12, 13, 6, 7, 14, 15}, back);
      _mm256_storeu_pd(address(lane), _mm512_castpd512_pd256(low));
      _mm256_storeu_pd(address(lane + 2), _mm512_extractf64x4_pd(low, 1));
      _mm256_storeu_pd(address(lane + 4), _mm512_castpd512_pd256(high));
      _mm256_storeu_pd(address(lane + 6), _mm512_extractf64x4_pd(high, 1));
    };
    four(0, _mm512_unpacklo_pd(q[0], q[1]), _mm512_unpacklo_pd(q[2], q[3]));
    four(1, _mm512_unpackhi_pd(q[0], q[1]), _mm512_unpackhi_pd(q[2], q[3]));
  } else
#elif defined(__AVX__)
  if constexpr (n_lanes<Number> == 4) {
    for (const int c : {0, 2}) {
      _mm256_storeu2_m128d(address(2) + c, address(0) + c, _mm256_unpacklo_pd(q[c], q[c + 1]));
      _mm256_storeu2_m128d(address(3) + c, address(1) + c, _mm256_unpackhi_pd(q[c], q[c + 1]));
    }
  } else
#endif
    unroll<4>([&](const int c) {
      const auto numbers = lanes(q[c]);
      unroll<n_lanes<Number>>([&](const int lane) { address(lane)[c] = numbers[lane]; });
    });
}

/// Reads the state in the slot `slot(lane)` of an array for each lane.
template <int n, class Number, class Slot>
Values<n, Number> load_states(const double *array, const Slot &slot)
{
  std::array<Values<4, Number>, state_width(n) / 4> groups;
  unroll<state_width(n) / 4>([&](const int g) {
    groups[g] = load_interleaved<Number>(
        [&](const int lane) { return array + slot(lane) * state_width(n) + 4 * g; });
  });
  return Values<n, Number>::from([&](const int c) { return groups[c / 4][c % 4]; });
}

/// The reverse.
template <int n, class Number, class Slot>
void scatter_states(double *array, const Values<n, Number> &q, const Slot &slot)
{
  if constexpr (n == 1)
    unroll<n_lanes<Number>>([&, x = lanes(q[0])](const int lane) { array[slot(lane)] = x[lane]; });
  else
    unroll<state_width(n) / 4>([&](const int g) {
      store_interleaved([&](const int lane) { return array + slot(lane) * state_width(n) + 4 * g; },
                        Values<4, Number>::from([&](const int i) {
                          return 4 * g + i < n ? q[4 * g + i] : Number(0.);
                        }));
    });
}
} // namespace ActiveFlux::internal
