#pragma once

#include <active_flux/base/values.h>
#include <active_flux/equations/variables.h>

namespace ActiveFlux
{
namespace internal
{
struct PlainModule;
} // namespace internal

/// What a wave is to the limiter. An equation lists the kinds of its waves, in the order of their
/// speeds, in `static constexpr std::array<WaveKind, n> wave_kinds`.
enum class WaveKind
{
  /// It steepens into shocks by itself. The slowest and the fastest of these waves define the speed
  /// of the flow and the speed of sound.
  acoustic,

  /// It moves with the flow, and is kept sharp. Its amplitude must be the change of component 0,
  /// and that component must be positive.
  contact,

  /// It changes only the vectors across the normal, and is also limited in slow flow.
  shear,

  /// It only gets the bounds that all waves have.
  other
};

/// The base of a system of `n` conservation laws in `dim` dimensions. It holds the types and the
/// defaults; doc/equations.md lists what a derived class must and may add.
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

  /// An equation without `wave_kinds` has acoustic waves first and last, and `dim - 1` shear waves
  /// before the last. It may declare `static constexpr bool has_contact = true` for wave 1.
  static constexpr std::false_type has_contact = {};

  /// False if `waves` knows only bounds for the speeds, and leaves differences as they are.
  static constexpr bool has_eigenvectors = true;

  /// Whether the admissible states are the range of the data, as for a scalar law.
  static constexpr bool is_scalar_law = false;

  /// How many numbers are given at each place, such as a porosity. An equation that has any names
  /// them in `given_fields()`, and its `flux`, `waves` and `source` may take them as a last
  /// argument.
  static constexpr int n_given_fields = 0;

  /// The built-in equations that have their own parts of a stage name them here.
  using PhysicsModule = internal::PlainModule;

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

/// The `dim - 1` unit vectors that are orthogonal to a unit normal and to each other. Those of an
/// axis are axes. In 3D they are the two other axes, turned as the nearest axis is onto the normal
/// (Duff and others 2017). So no direction is preferred.
template <int dim, class Number>
std::array<Values<dim, Number>, dim - 1> tangents([[maybe_unused]] const Values<dim, Number> &n)
{
  if constexpr (dim == 1) {
    return {};
  } else if constexpr (dim == 2) {
    return {{{-n[1], n[0]}}};
  } else {
    const auto is_x = n[0] * n[0] > max(n[1] * n[1], n[2] * n[2]);
    const auto is_y = n[1] * n[1] > n[2] * n[2];
    const auto shifted = [&](const Values<dim, Number> &v, const int for_x, const int for_y) {
      return Values<dim, Number>::from([&](const int d) {
        return select(is_x, v[(d + for_x) % 3], select(is_y, v[(d + for_y) % 3], v[d]));
      });
    };
    const Values<dim, Number> m = shifted(n, 1, 2); // The largest component is the last.
    const Number sign = internal::sign_of(m[2]);
    const Number a = -1. / (sign + m[2]);
    const Number b = a * m[0] * m[1];
    return {{shifted({1. + sign * a * m[0] * m[0], sign * b, -sign * m[0]}, 2, 1),
             shifted({b, sign + a * m[1] * m[1], -m[1]}, 2, 1)}};
  }
}

/// The amplitudes of all waves, given those of a disturbance along the normal. The shear waves of
/// the change of velocity `dv`, one for each tangent, come before the last wave.
template <int dim, int n, class Number>
Values<n + dim - 1, Number> with_shear(const Values<n, Number> &along_normal,
                                       const Values<dim, Number> &normal,
                                       const Values<dim, Number> &dv)
{
  Values<n + dim - 1, Number> amplitudes;
  internal::unroll<n - 1>([&](const int k) { amplitudes[k] = along_normal[k]; });
  internal::unroll<dim - 1>(
      [&](const int t) { amplitudes[n - 1 + t] = dot(tangents(normal)[t], dv); });
  amplitudes[n + dim - 2] = along_normal[n - 1];
  return amplitudes;
}

/// The change of velocity with the given normal part and the shear in `amplitudes`.
template <int dim, int n, class Number>
Values<dim, Number> velocity_change(const Number &normal_part, const Values<dim, Number> &normal,
                                    const Values<n, Number> &amplitudes)
{
  Values<dim, Number> dv = normal_part * normal;
  internal::unroll<dim - 1>([&](const int t) {
    dv = internal::multiply_add(amplitudes[n - dim + t], tangents(normal)[t], dv);
  });
  return dv;
}

/// The speeds `v - c, v, ..., v, v + c`.
template <int n, class Number>
Values<n, Number> acoustic_speeds(const Number &v, const Number &c)
{
  return Values<n, Number>::from([&](const int k) {
    return k == 0 ? v - c : k < n - 1 ? v : v + c;
  });
}

/// The kinds of the waves of a fluid: sound, then contacts, then the shear waves that `with_shear`
/// adds, and sound again.
template <int dim, int n>
constexpr std::array<WaveKind, n> fluid_wave_kinds()
{
  std::array<WaveKind, n> kinds = {};
  for (int k = 0; k < n; ++k)
    kinds[k] = k == 0 || k == n - 1 ? WaveKind::acoustic
               : k < n - dim        ? WaveKind::contact
                                    : WaveKind::shear;
  return kinds;
}

namespace internal
{
// Equations that were modelled on those of the first release name these so.
using ActiveFlux::acoustic_speeds, ActiveFlux::ConservedWaves, ActiveFlux::velocity_change,
    ActiveFlux::with_shear;

/// The flux through a face with the given normal.
template <class State, std::size_t dim, class Direction>
State along(const std::array<State, dim> &flux, const Direction &normal)
{
  State result = normal[0] * flux[0];
  unroll<dim - 1>([&](const int d) { result = multiply_add(normal[d + 1], flux[d + 1], result); });
  return result;
}

template <class Law, class State>
auto is_finite_and_admissible(const Law &law, const State &q)
{
  return is_finite(q) && law.is_admissible(q);
}
} // namespace internal
} // namespace ActiveFlux
