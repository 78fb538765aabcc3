#pragma once

#include <active_flux/equations/equation.h>
#include <active_flux/numerics/limits.h>
#include <active_flux/numerics/tuning.h>

namespace ActiveFlux::internal
{
/// The base of the viscous terms of `n` components. A derived class hides what it changes, and has:
///
/// | Member | Gives |
/// |---|---|
/// | `variables(q)` | the `n_variables` numbers `w` that the flux needs, with their gradients |
/// | `flux(w, gradient)` | the viscous flux `G` along each axis, which is linear in the gradient |
/// | `conductance(w)` | the largest diffusivity, times the density if the terms have one |
template <int dim, int n>
struct ViscousTerms
{
  static constexpr int dimension = dim, n_components = n, n_variables = n;

  /// Whether the terms are those of a tracer. Its `q` and `w` then start with the fluid's density.
  static constexpr bool is_carried = false;

  /// Whether `q` starts with a density, which does not diffuse, and a momentum. The velocity is in
  /// the same place of `w`.
  static constexpr bool is_fluid = false;
  static constexpr int n_momenta = dim;

  /// Whether `add_hoop_strain(w, gradient, 1 / r, m, flux)` adds to the flux what radial geometry
  /// does, and returns the force on the radial momentum. Areas grow with the radius to the power m.
  static constexpr bool has_hoop_stress = false;

  /// The component that the limiter may hand from cell to cell; negative if there is none. The
  /// terms then have `room(q, bounds)`, which says how much a cell can give of it and take.
  static constexpr int limited_component = -1;

  /// What the limiter leaves of the change of a state from `before`, which is within the bounds.
  /// Only the limited component may differ from `after`.
  template <class State>
  State limited(const State & /*before*/, const State &after, const Range & /*bounds*/) const
  {
    return after;
  }
};

/// The same for a gas with the total energy in the component `e`.
template <int dim, int n, int e>
struct GasTerms : ViscousTerms<dim, n>
{
  static constexpr bool is_fluid = true;
  static constexpr int n_momenta = e - 1, limited_component = e;

  /// A state that would lose all of its internal energy keeps what it had.
  template <class State>
  State limited(const State &before, State after, const Range & /*bounds*/) const
  {
    using Number = typename State::value_type;
    constexpr double margin = 1. + 64. * std::numeric_limits<double>::epsilon();
    const Number kinetic = kinetic_energy(after);
    after[e] = select(after[e] <= margin * kinetic,
                      margin * kinetic + (before[e] - kinetic_energy(before)), after[e]);
    return after;
  }

  template <class State>
  auto room(const State &q, const Range & /*bounds*/) const
  {
    using Number = typename State::value_type;
    return Values<2, Number>{0.5 * (q[e] - kinetic_energy(q)), Number(0.)};
  }

  template <class State>
  static auto kinetic_energy(const State &q)
  {
    const auto momentum = q.template part<n_momenta>(1);
    return 0.5 * dot(momentum, one_over(q[0]) * momentum);
  }
};

/// The same for one number that stays within bounds: a scalar, or the concentration of a tracer.
template <int dim, bool carried>
struct BoundedTerms : ViscousTerms<dim, 1>
{
  static constexpr bool is_carried = carried;
  static constexpr int n_variables = carried ? 2 : 1, limited_component = 0;

  template <class State>
  State limited(const State &before, State after, const Range &bounds) const
  {
    constexpr int c = n_variables - 1;
    const auto free = room(before, bounds);
    after[c] = select(after[c] < before[c] - free[0], before[c] - free[0],
                      select(after[c] > before[c] + free[1], before[c] + free[1], after[c]));
    return after;
  }

  template <class State>
  auto room(const State &q, const Range &bounds) const
  {
    using Number = typename State::value_type;
    const Number density = carried ? q[0] : Number(1.);
    return Values<2, Number>{max(q[n_variables - 1] - density * bounds.lower, Number(0.)),
                             max(density * bounds.upper - q[n_variables - 1], Number(0.))};
  }
};

/// The terms of a user's equation, which declares `viscous_flux` and `diffusivity`. `energy` is
/// that component of a gas, zero for a barotropic one, and negative for any other equation.
template <class Law, int energy>
struct DeclaredTerms
    : std::conditional_t<(energy > 0), GasTerms<Law::dimension, Law::n_components, energy>,
                         ViscousTerms<Law::dimension, Law::n_components>>
{
  static constexpr bool is_fluid = energy >= 0;

  explicit DeclaredTerms(const Law &law) : law(law) {}

  template <class State>
  State variables(const State &q) const
  {
    return law.to_primitive(q);
  }

  template <class State>
  auto flux(const State &w, const std::array<State, Law::dimension> &gradient) const
  {
    return law.viscous_flux(w, gradient);
  }

  template <class State>
  auto conductance(const State &w) const
  {
    using Number = typename State::value_type;
    return (is_fluid ? w[0] : Number(1.)) * Number(law.diffusivity(w));
  }

  Law law;
};

/// Fick's law with a constant diffusivity D: `G = D grad q`, or for a tracer `density D grad c`.
template <int dim, bool carried>
struct FickTerms : BoundedTerms<dim, carried>
{
  explicit FickTerms(const double diffusivity) : diffusivity(diffusivity) {}

  template <class State>
  State variables(State q) const
  {
    using Number = typename State::value_type;
    if constexpr (carried)
      q[1] = select(q[0] > Number(tuning::least_carrier), q[1] / q[0], Number(0.));
    return q;
  }

  template <class State>
  auto flux(const State &w, const std::array<State, dim> &gradient) const
  {
    std::array<Values<1, typename State::value_type>, dim> result;
    unroll<dim>([&](const int d) { result[d] = {conductance(w) * gradient[d][State::size - 1]}; });
    return result;
  }

  template <class State>
  auto conductance(const State &w) const
  {
    using Number = typename State::value_type;
    return carried ? diffusivity * w[0] : Number(diffusivity);
  }

  double diffusivity;
};
} // namespace ActiveFlux::internal
