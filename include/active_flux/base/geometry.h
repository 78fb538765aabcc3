#pragma once

#include <active_flux/base/values.h>

#include <numeric>

/// Lengths, areas and volumes of vectors in space.
namespace ActiveFlux::internal
{
using Vector2 = Values<2>;

template <class Number>
Number cross(const Values<2, Number> &a, const Values<2, Number> &b)
{
  return a[0] * b[1] - a[1] * b[0];
}

/// The vector that is normal to all edges of a parallelepiped but the edge `d`, and as long as the
/// face that they span is large.
template <int dim>
Values<dim> cofactor([[maybe_unused]] const std::array<Values<dim>, std::size_t{dim}> &edges,
                     [[maybe_unused]] const int d)
{
  if constexpr (dim == 1)
    return {1.};
  else if constexpr (dim == 2)
    return d == 0 ? Vector2{edges[1][1], -edges[1][0]} : Vector2{-edges[0][1], edges[0][0]};
  else
    return cross(edges[(d + 1) % 3], edges[(d + 2) % 3]);
}

template <int dim>
double determinant(const std::array<Values<dim>, std::size_t{dim}> &edges)
{
  return dot(edges[0], cofactor(edges, 0));
}

template <int dim, std::size_t n>
Values<dim> sum_of(const std::array<Values<dim>, n> &vectors)
{
  return std::accumulate(vectors.begin(), vectors.end(), Values<dim>::zero());
}

/// The length, also where its square would overflow or underflow.
template <int dim>
double norm(const Values<dim> &a)
{
  if (const double square = dot(a, a); square > 1e-290 && square < 1e290)
    return std::sqrt(square);
  double length = 0.;
  for (const double x : a.entries)
    length = std::hypot(length, x);
  return length;
}

template <int dim>
Values<dim> unit(const Values<dim> &a)
{
  const double length = norm(a);
  return Values<dim>::from([&](const int d) { return a[d] / length; });
}

/// The part of a vector that is normal to a unit vector.
template <int dim>
Values<dim> without(const Values<dim> &a, const Values<dim> &direction)
{
  return a - dot(a, direction) * direction;
}

template <int dim>
Position<dim> to_position(const Values<dim> &x)
{
  Position<dim> result;
  std::copy_n(x.entries, dim, result.begin());
  return result;
}
} // namespace ActiveFlux::internal
