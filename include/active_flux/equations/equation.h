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

  /// Whether wave 1 is a contact, which the safeguard is to keep sharp. Its amplitude must be the
  /// change of component 0, and that must be positive.
  static constexpr bool has_contact = false;

  /// False if `waves` knows only bounds for the speeds, and leaves differences as they are.
  static constexpr bool has_eigenvectors = true;

  /// Whether the admissible states are the range of the data, as for a scalar law.
  static constexpr bool is_scalar_law = false;

  /// How many numbers are given at each place, such as a porosity. An equation that has any names
  /// them in `given_fields()`, and its `flux`, `waves` and `source` may take them as a last
  /// argument.
  static constexpr int n_given_fields = 0;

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
/// axis are axes. The formula in 3D is that of Duff and others (2017).
template <int dim, class Number>
std::array<Values<dim, Number>, dim - 1> tangents([[maybe_unused]] const Values<dim, Number> &n)
{
  if constexpr (dim == 1) {
    return {};
  } else if constexpr (dim == 2) {
    return {{{-n[1], n[0]}}};
  } else {
    const Number sign = internal::sign_of(n[2]);
    const Number a = -1. / (sign + n[2]);
    const Number b = a * n[0] * n[1];
    return {{{1. + sign * a * n[0] * n[0], sign * b, -sign * n[0]},
             {b, sign + a * n[1] * n[1], -n[1]}}};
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
  internal::unroll<dim - 1>(
      [&](const int t) { dv += amplitudes[n - dim + t] * tangents(normal)[t]; });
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

namespace internal
{
// Equations that were modelled on those of the first release name these so.
using ActiveFlux::acoustic_speeds, ActiveFlux::ConservedWaves, ActiveFlux::velocity_change,
    ActiveFlux::with_shear;

template <class Law, class = void>
constexpr bool has_characteristic_variables = false;

template <class Law>
constexpr bool
    has_characteristic_variables<Law, std::void_t<decltype(std::declval<Law>().to_characteristic(
                                          std::declval<typename Law::template State<double>>()))>> =
        true;

/// Stands for the given fields of a law that has none.
struct NoFields
{};

template <class Law, class Number = double>
using FieldsOf = std::conditional_t<Law::n_given_fields == 0, NoFields,
                                    Values<std::max(Law::n_given_fields, 1), Number>>;

template <class Law, class = void>
constexpr bool has_plain_source = false;

template <class Law>
constexpr bool
    has_plain_source<Law, std::void_t<decltype(std::declval<Law>().source(
                              Values<Law::n_components>(), Values<Law::dimension>(), 0.))>> = true;

template <class Law, class = void>
constexpr bool source_takes_fields = false;

template <class Law>
constexpr bool source_takes_fields<
    Law, std::void_t<decltype(std::declval<Law>().source(
             Values<Law::n_components>(), Values<Law::dimension>(), 0., FieldsOf<Law>()))>> = true;

template <class Law>
constexpr bool has_source = has_plain_source<Law> || source_takes_fields<Law>;

template <class Law, class = void>
constexpr bool has_pressure = false;

template <class Law>
constexpr bool has_pressure<
    Law, std::void_t<decltype(std::declval<Law>().static_pressure(Values<Law::n_components>()))>> =
    true;

template <class Law, class = void>
constexpr bool has_fluid_model = false;

template <class Law>
constexpr bool has_fluid_model<Law, std::void_t<decltype(std::declval<Law>().fluid_model())>> =
    true;

/// Whether a class has a function `source`, whatever its signature. The name is then ambiguous in a
/// class that inherits another.
template <class T>
class NamesSource
{
  struct Other
  {
    int source;
  };

  struct Both : std::conditional_t<std::is_final_v<T>, ConservedWaves, T>, Other
  {};

  template <class U>
  static std::is_member_object_pointer<decltype(&U::source)> has_variable(int);
  template <class U>
  static std::false_type has_variable(...);

public:
  static constexpr bool value =
      !decltype(has_variable<Both>(0))::value && !decltype(has_variable<T>(0))::value;
};

/// The flux through a face with the given normal.
template <class State, std::size_t dim, class Direction>
State along(const std::array<State, dim> &flux, const Direction &normal)
{
  State result = normal[0] * flux[0];
  unroll<dim - 1>([&](const int d) { result += normal[d + 1] * flux[d + 1]; });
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
