#pragma once

#include <active_flux/base/components.h>
#include <active_flux/base/number.h>

namespace ActiveFlux
{
/// A short vector with arithmetic: a state, a flux or a direction. Initialise it as `{a, b, c}`.
template <int n, class Number = double>
struct Values
{
  using value_type = Number;
  static constexpr int size = n;

  Number entries[n];

  Number &operator[](const int i) { return entries[i]; }
  const Number &operator[](const int i) const { return entries[i]; }

  /// The vector with the entries `entry(0), ..., entry(n - 1)`.
  template <class Entry>
  static Values from(const Entry &entry)
  {
    return from(entry, std::make_integer_sequence<int, n>());
  }

  static Values all_equal(const Number &x)
  {
    return from([&](int) { return x; });
  }

  static Values zero() { return all_equal(Number(0.)); }

  static Values unit(const int k)
  {
    return from([&](const int i) { return i == k ? 1. : 0.; });
  }

  friend Values operator+(const Values &a, const Values &b)
  {
    return from([&](const int i) { return a[i] + b[i]; });
  }

  friend Values operator-(const Values &a, const Values &b)
  {
    return from([&](const int i) { return a[i] - b[i]; });
  }

  friend Values operator-(const Values &a)
  {
    return from([&](const int i) { return -a[i]; });
  }

  friend Values operator*(const Number &factor, const Values &a)
  {
    return from([&](const int i) { return factor * a[i]; });
  }

  Values &operator+=(const Values &other) { return *this = *this + other; }
  Values &operator-=(const Values &other) { return *this = *this - other; }

  friend Values select(const Mask<Number> &condition, const Values &yes, const Values &no)
  {
    return from([&](const int i) { return select(condition, yes[i], no[i]); });
  }

  friend Number dot(const Values &a, const Values &b)
  {
    Number sum = a[0] * b[0];
    for (int i = 0; i < n - 1; ++i)
      sum = internal::multiply_add(a[i + 1], b[i + 1], sum);
    return sum;
  }

  /// The `length` entries from `first` on.
  template <int length>
  Values<length, Number> part(const int first) const
  {
    return Values<length, Number>::from([&](const int i) { return entries[first + i]; });
  }

private:
  template <class Entry, int... i>
  static Values from(const Entry &entry, std::integer_sequence<int, i...> /*indices*/)
  {
    return {{Number(entry(i))...}};
  }
};

/// The entries of `a`, followed by those of `b`.
template <int m, int n, class Number>
Values<m + n, Number> concatenate(const Values<m, Number> &a, const Values<n, Number> &b)
{
  Values<m + n, Number> result;
  for (int i = 0; i < m; ++i)
    result[i] = a[i];
  for (int i = 0; i < n; ++i)
    result[m + i] = b[i];
  return result;
}

template <int n, class Number>
Values<n + 1, Number> concatenate(const Number &a, const Values<n, Number> &b)
{
  return concatenate(Values<1, Number>{a}, b);
}

template <int n, class Number>
Values<n + 2, Number> concatenate(const Number &a, const Values<n, Number> &b, const Number &c)
{
  return concatenate(concatenate(a, b), Values<1, Number>{c});
}

namespace internal
{
template <int n, class Container>
Values<n> to_values(const Container &q)
{
  return Values<n>::from([&](const int c) { return q[c]; });
}

template <int n>
Components to_components(const Values<n> &q)
{
  return {q.entries, q.entries + n};
}

template <class Factor, int n, class Number>
Values<n, Number> multiply_add(const Factor &factor, const Values<n, Number> &a,
                               const Values<n, Number> &b)
{
  return Values<n, Number>::from([&](const int c) { return multiply_add(factor, a[c], b[c]); });
}

template <int n, class Number>
Values<n, Number> magnitudes(const Values<n, Number> &q)
{
  return Values<n, Number>::from([&](const int c) { return abs(q[c]); });
}

template <int n, class Number>
Number largest_entry(const Values<n, Number> &q)
{
  Number result = q[0];
  unroll<n - 1>([&](const int c) { result = max(result, q[c + 1]); });
  return result;
}

/// Each entry over that of `scale`; zero where that is zero.
template <int n, class Number>
Values<n, Number> relative(const Values<n, Number> &q, const Values<n, Number> &scale)
{
  return Values<n, Number>::from(
      [&](const int c) { return quotient_or(q[c], scale[c], Number(0.)); });
}

template <int n, class Number>
Number relative_size(const Values<n, Number> &q, const Values<n, Number> &scale)
{
  return largest_entry(magnitudes(relative(q, scale)));
}

template <int n, class Number>
Mask<Number> is_finite(const Values<n, Number> &q)
{
  Number sum = q[0];
  for (int i = 0; i < n - 1; ++i)
    sum += q[i + 1];
  return is_finite(sum);
}

/// `from` for a weight of zero, even if `to` is not finite; exactly `to` for a weight of one.
template <int n, class Number>
Values<n, Number> blend(const Values<n, Number> &from, const Values<n, Number> &to,
                        const Number &weight)
{
  return select(weight < Number(1.), select(weight > Number(0.), from + weight * (to - from), from),
                to);
}

template <class Number>
Values<3, Number> cross(const Values<3, Number> &a, const Values<3, Number> &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// Solves the linear system with the given rows, in every lane.
template <int n, class Number>
Values<n, Number> solve(std::array<Values<n, Number>, std::size_t{n}> rows, Values<n, Number> b)
{
  using Row = Values<n, Number>;
  if constexpr (n == 2) {
    const Number determinant = rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0];
    return one_over(determinant) *
           Row{b[0] * rows[1][1] - b[1] * rows[0][1], b[1] * rows[0][0] - b[0] * rows[1][0]};
  } else if constexpr (n == 3) {
    const Row first = cross(rows[1], rows[2]);
    return one_over(dot(rows[0], first)) *
           multiply_add(b[2], cross(rows[0], rows[1]),
                        multiply_add(b[1], cross(rows[2], rows[0]), b[0] * first));
  } else {
    // Gauss-Jordan elimination with partial pivoting.
    for (int k = 0; k < n; ++k) {
      for (int i = k + 1; i < n; ++i) {
        const auto larger = abs(rows[i][k]) > abs(rows[k][k]);
        const auto exchange = [&](auto &x, auto &y) {
          const auto first = select(larger, y, x);
          y = select(larger, x, y);
          x = first;
        };
        exchange(rows[k], rows[i]);
        exchange(b[k], b[i]);
      }
      const Number inverse = 1. / rows[k][k];
      rows[k] = inverse * rows[k];
      b[k] *= inverse;
      for (int i = 0; i < n; ++i)
        if (i != k) {
          b[i] -= rows[i][k] * b[k];
          rows[i] -= rows[i][k] * rows[k];
        }
    }
    return b;
  }
}
} // namespace internal
} // namespace ActiveFlux
