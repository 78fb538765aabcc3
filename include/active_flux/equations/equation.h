#pragma once

#include <active_flux/base/values.h>
#include <active_flux/equations/variables.h>

namespace ActiveFlux
{
/// The base of a system of `n` conservation laws in `dim` dimensions. It holds the types and the
/// defaults; doc/extending.md lists what a derived class must and may add.
template <int dim, int n>
struct Equation
{
  static constexpr int dimension = dim;
  static constexpr int n_components = n;

  template <class Number>
  using State = Values<n, Number>;

  template <class Number>
  using Direction = Values<dim, Number>;

  /// The flux along each coordinate axis.
  template <class Number>
  using Flux = std::array<State<Number>, dim>;

  /// Whether the wave speeds in 1D form an arithmetic progression, which saves evaluations.
  static constexpr bool evenly_spaced_speeds = false;

  /// False if `waves` knows only bounds for the speeds, and leaves differences as they are.
  static constexpr bool has_eigenvectors = true;

  /// Whether the admissible states are the range of the data, as for a scalar law.
  static constexpr bool is_scalar_law = false;

  /// None means that they are the conserved ones.
  static Variables primitive_variables() { return {}; }

  template <class Number>
  State<Number> to_primitive(const State<Number> &q) const
  {
    return q;
  }

  template <class Number>
  State<Number> to_conserved(const State<Number> &w) const
  {
    return w;
  }

  /// Whether a finite conserved state is admissible. These states must form a convex set.
  template <class Number>
  Mask<Number> is_admissible(const State<Number> &) const
  {
    return Mask<Number>(true);
  }
};

namespace internal
{
/// The base of a wave decomposition whose primitive variables are the conserved ones.
struct ConservedWaves
{
  template <class State>
  State primitive_change(const State &dq) const
  {
    return dq;
  }

  template <class State>
  State conserved_change(const State &dw) const
  {
    return dw;
  }
};

/// The amplitudes of the slow wave, of the waves that move with the flow, and of the fast wave,
/// given those of a disturbance along the normal. Shear is the only wave that 2D adds.
template <int dim, int n, class Number>
Values<n + dim - 1, Number> with_shear(const Values<n, Number> &along_normal,
                                       const Values<dim, Number> &normal,
                                       const Values<dim, Number> &dv)
{
  if constexpr (dim == 1)
    return along_normal;
  else
    return concatenate(
        along_normal.template part<n - 1>(0),
        Values<2, Number>{normal[0] * dv[1] - normal[1] * dv[0], along_normal[n - 1]});
}

/// The change of velocity with the given normal part and the shear in `amplitudes`.
template <int dim, int n, class Number>
Values<dim, Number> velocity_change(const Number &normal_part, const Values<dim, Number> &normal,
                                    const Values<n, Number> &amplitudes)
{
  if constexpr (dim == 1)
    return normal_part * normal;
  else
    return normal_part * normal + amplitudes[n - 2] * Values<2, Number>{-normal[1], normal[0]};
}

/// The speeds `v - c, v, ..., v, v + c`.
template <int n, class Number>
Values<n, Number> acoustic_speeds(const Number &v, const Number &c)
{
  return Values<n, Number>::from([&](const int k) {
    return k == 0 ? v - c : k < n - 1 ? v : v + c;
  });
}

template <class Law, class = void>
constexpr bool has_characteristic_variables = false;

template <class Law>
constexpr bool
    has_characteristic_variables<Law, std::void_t<decltype(std::declval<Law>().to_characteristic(
                                          std::declval<typename Law::template State<double>>()))>> =
        true;

template <class Law, class = void>
constexpr bool has_source = false;

template <class Law>
constexpr bool has_source<Law, std::void_t<decltype(std::declval<Law>().source(
                                   Values<Law::n_components>(), Values<Law::dimension>(), 0.))>> =
    true;

/// The flux through a face with the given normal.
template <class State, std::size_t dim, class Direction>
State along(const std::array<State, dim> &flux, const Direction &normal)
{
  State result = normal[0] * flux[0];
  for (std::size_t d = 1; d < dim; ++d)
    result += normal[d] * flux[d];
  return result;
}

/// The largest magnitude of the wave speeds of the conserved state `q` along a unit normal.
template <class Law, class State, class Direction>
auto max_speed(const Law &law, const State &q, const Direction &normal)
{
  const State speeds = law.waves(law.to_primitive(q), normal).speeds;
  return max(-speeds[0], speeds[State::size - 1]);
}

template <class Law, class State>
auto is_finite_and_admissible(const Law &law, const State &q)
{
  return is_finite(q) && law.is_admissible(q);
}
} // namespace internal
} // namespace ActiveFlux
