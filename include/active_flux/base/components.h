#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <stdexcept>

/// Calls a macro with each dimension, to instantiate templates.
#define ACTIVE_FLUX_FOR_EACH_DIMENSION(macro) macro(1) macro(2) macro(3)

namespace ActiveFlux
{
/// The most components that a system can have.
constexpr int max_components = 16;

/// A state whose size is known only at run time. It is used like a `std::vector<double>`, but
/// allocates nothing and can be copied byte by byte.
class Components
{
public:
  Components() = default;
  explicit Components(const std::size_t n, const double value = 0.) { resize(n, value); }
  Components(const std::initializer_list<double> list) : Components(list.begin(), list.end()) {}

  Components(const double *first, const double *last) : Components(last - first)
  {
    std::copy(first, last, begin());
  }

  std::size_t size() const { return length; }
  double &operator[](const std::size_t c) { return entries[c]; }
  double operator[](const std::size_t c) const { return entries[c]; }
  double *begin() { return entries.data(); }
  double *end() { return begin() + length; }
  const double *begin() const { return entries.data(); }
  const double *end() const { return begin() + length; }

  void resize(const std::size_t n, const double value = 0.)
  {
    if (n > max_components)
      throw std::length_error("a state has too many components");
    for (; length < n; ++length)
      entries[length] = value;
    length = n;
  }

  void push_back(const double value) { resize(length + 1, value); }

  bool operator==(const Components &other) const
  {
    return std::equal(begin(), end(), other.begin(), other.end());
  }

  bool operator!=(const Components &other) const { return !(*this == other); }

private:
  std::array<double, max_components> entries = {};
  std::size_t length = 0;
};

/// A point in space.
template <int dim>
using Position = std::array<double, std::size_t{dim}>;

/// A state that depends on the position.
template <int dim>
using Field = std::function<Components(const Position<dim> &)>;

/// A state that depends on the position and the time. It may be called from several threads.
template <int dim>
using TimeField = std::function<Components(const Position<dim> &, double)>;

namespace internal
{
/// `sum += factor * x`.
inline void add(Components &sum, const double factor, const Components &x)
{
  sum.resize(x.size(), 0.);
  for (std::size_t c = 0; c < x.size(); ++c)
    sum[c] += factor * x[c];
}
} // namespace internal
} // namespace ActiveFlux
