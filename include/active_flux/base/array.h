#pragma once

#include <active_flux/base/components.h>

namespace ActiveFlux::internal
{
/// A view of states in memory. A grid gives each point and cell a number, its slot, which is the
/// same in all of its arrays.
struct Array
{
  double *data = nullptr;
  std::ptrdiff_t slot_stride = 0, component_stride = 0;
  int n_components = 0;

  double &operator()(const std::ptrdiff_t slot, const int c) const
  {
    return data[slot * slot_stride + c * component_stride];
  }

  Components read(const std::ptrdiff_t slot) const
  {
    Components q(n_components);
    for (int c = 0; c < n_components; ++c)
      q[c] = (*this)(slot, c);
    return q;
  }

  void write(const std::ptrdiff_t slot, const Components &q) const
  {
    for (int c = 0; c < n_components; ++c)
      (*this)(slot, c) = q[c];
  }

  /// The view whose slot zero is `slot` of this one.
  Array from(const std::ptrdiff_t slot) const
  {
    return {data + slot * slot_stride, slot_stride, component_stride, n_components};
  }

  /// The view of one component.
  Array component(const int c) const { return {data + c * component_stride, slot_stride, 0, 1}; }
};

/// A view of states whose components lie in several arrays of one grid.
struct SplitArray
{
  SplitArray(const Array &array) { append(array, array.n_components); }

  /// Adds the first `n` components of an array.
  void append(const Array &array, const int n)
  {
    for (int c = 0; c < n; ++c)
      components.at(n_components++) = array.component(c);
  }

  double &operator()(const std::ptrdiff_t slot, const int c) const
  {
    return components[c](slot, 0);
  }

  Components read(const std::ptrdiff_t slot) const
  {
    Components q(n_components);
    for (int c = 0; c < n_components; ++c)
      q[c] = (*this)(slot, c);
    return q;
  }

  std::array<Array, max_components> components;
  int n_components = 0;
};
} // namespace ActiveFlux::internal
