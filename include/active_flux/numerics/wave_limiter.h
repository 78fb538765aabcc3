#pragma once

#include <active_flux/equations/given_fields.h>
#include <active_flux/numerics/first_order_flux.h>
#include <active_flux/numerics/trouble.h>

/// The limiter of fluxes against oscillations, which is applied to each wave on its own.
namespace ActiveFlux::internal
{
/// The waves of a conserved state along a normal, acting on conserved differences.
template <class Law, class State, class Direction>
class WaveBasis
{
public:
  WaveBasis(const Law &law, const State &q, const Direction &normal)
      : waves(law.waves(law.to_primitive(q), normal))
  {}

  State split(const State &dq) const { return waves.split(waves.primitive_change(dq)); }
  State join(const State &amplitudes) const
  {
    return waves.conserved_change(waves.join(amplitudes));
  }

  decltype(std::declval<Law>().waves(std::declval<State>(), std::declval<Direction>())) waves;
};

/// The state about which the jump at a face is split into waves. At a strong contact in an
/// expanding flow, the plain mean would give a mass flux that drains the light side. So a law with
/// a contact takes the average of Roe (1981), unless the flow converges.
template <class Law, class State>
State linearisation_state(const LaxFriedrichs<State> &face)
{
  using Number = typename State::value_type;
  const State &left = face.left.q;
  const State &right = face.right.q;
  State mean = Number(0.5) * (left + right);
  if constexpr (constexpr int k = find_wave<Law>(WaveKind::contact); k >= 0) {
    const Number convergence = (face.left.speeds[k] - face.right.speeds[k]) * one_over(face.speed);
    const Number share =
        median(1. - convergence * (1. / tuning::roe_convergence), Number(0.), Number(1.));
    const Number root = sqrt(right[0] * one_over(left[0]));
    mean += (0.5 * share * (1. - root) / (1. + root)) * (right - left);
  }
  return mean;
}

/// Whether wave `k` of a law is limited in slow flow too.
template <class Law>
constexpr bool is_shear_wave(const int k)
{
  return is_wave<Law>(k, WaveKind::shear) ||
         (ModuleOf<Law>::template has_slow_contacts<Law> && !is_wave<Law>(k, WaveKind::acoustic));
}

/// The curvature between two cells with the second differences `a` and `b`, as far as they agree.
template <class Number>
Number common_curvature(const Number &a, const Number &b)
{
  return minmod(minmod(4. * a - b, 4. * b - a), minmod(a, b));
}

/// `x`, brought into the smallest interval that holds zero, `a` and `b`.
template <class Number>
Number confine(const Number &x, const Number &a, const Number &b)
{
  return min(max(x, min(min(a, b), Number(0.))), max(max(a, b), Number(0.)));
}

/// The limiter without eigenvectors, or in cold flow. Each component may hold waves that go either
/// way, so it gets the bound that both have, on top of the Lax-Friedrichs flux.
template <class State>
State limit_components(const State &flux, const std::array<State, 3> &jumps,
                       const LaxFriedrichs<State> &first_order,
                       const typename State::value_type &mesh_speed)
{
  using Number = typename State::value_type;
  const State safe = first_order.flux();
  const Number speed = max(first_order.left.signal_speed, first_order.right.signal_speed);
  const Number spare_speed = median(mesh_speed - speed, Number(0.), speed);
  Mask<Number> was_changed(false);
  const State antidiffusion = State::from([&](const int c) {
    const Number wanted = flux[c] - safe[c];
    const Number allowed =
        minmod(select(is_finite(wanted), wanted, Number(0.)),
               minmod(0.5 * speed * jumps[1][c], spare_speed * minmod(jumps[0][c], jumps[2][c])));
    was_changed = was_changed || !(abs(allowed - wanted) <= Number(0.));
    return allowed;
  });
  return select(was_changed, safe + antidiffusion, flux);
}

/// The antidiffusion of a contact, which unlike a shock does not steepen by itself. It is moved
/// towards the most that makes no new extremum (Despres and Lagoutiere 2001), the further the
/// larger the `jump` is against the `density`. The other arguments are as in `limit_flux`.
template <int dim, class Number>
Number steepen_contact(const Number &antidiffusion, const Number &jump, const Number &upwind_jump,
                       const Number &density, const Number &speed, const Number &mesh_speed)
{
  const Number share =
      median(tuning::contact_share_gain * speed / mesh_speed, Number(tuning::least_contact_share),
             Number(tuning::antidiffusion_share));
  const Number room = share * max((1. / dim) * mesh_speed - speed, Number(0.)) * upwind_jump;
  const Number allowed = minmod(antidiffusion, room);
  const Number steepest = minmod(speed * jump, room);
  const Number strength = min(abs(jump) / density, Number(tuning::most_steepening<dim>));
  return allowed + strength * minmod(steepest - allowed, steepest);
}

/// A shock steepens by itself, and squeezed into one cell it would shed noise. This is the fraction
/// of its antidiffusion that is taken from the minmod limiter. The characteristics of the wave have
/// the `speed` and converge at the rate `convergence`; `shock` is the strongest compression nearby.
template <int dim, class Number>
Number minmod_fraction(const Number &convergence, const Number &speed, const Number &sound_speed,
                       [[maybe_unused]] const Number &shock)
{
  const Number zero(0.), one(1.);
  Number gain(tuning::minmod_gain);
  if constexpr (dim > 1)
    gain += tuning::strong_shock_gain * median(quotient_or(shock, sound_speed, zero), zero, one);
  return min(one,
             quotient_or(gain * convergence,
                         convergence + sound_speed + tuning::minmod_speed_weight * speed, zero));
}

/// Limits a high-order flux so that no wave makes a new extremum, except for what smooth curvature
/// needs: the conditions of Suresh and Huynh (1997), put on the flux as by Daru and Tenaud (2004).
///
/// A wave with the speed s and the jump d at the face has the upwind flux, plus an antidiffusion A.
/// With the curvature k, A must lie between 0, |s| d and |s| (d - k) / 2, and between 0 and
/// (m - |s|) u, or in a 1D fan |s| k / 2. The mesh speed m is the cell size over the time step.
///
/// The jump u upwind ends at one of the `far_points`, on the opposite faces of the two cells. It is
/// half of the jump to the next average in smooth flow, and never more than that jump beside a
/// discontinuity. `shock` is the strongest compression nearby; see numerics/trouble.h.
template <class Law, class State, class Direction, class Number>
State limit_flux(const Law &law, const State &flux, const std::array<State, 2> &far_points,
                 const LaxFriedrichs<State> &first_order, const Direction &normal,
                 const Number &mesh_speed, const Number &shock)
{
  const FaceSide<State> &left = first_order.left;
  const FaceSide<State> &right = first_order.right;
  std::array<State, 3> jumps = {left.q - far_points[0], right.q - left.q, far_points[1] - right.q};
  if constexpr (!Law::has_eigenvectors)
    return limit_components(flux, jumps, first_order, mesh_speed);

  constexpr int dim = Law::dimension;

  const Number zero(0.);
  const State mean = Number(0.5) * (left.q + right.q);
  const auto by_components = limits_all_waves(shock) && is_cold(law, mean);
  const State cold_flux =
      any(by_components) ? limit_components(flux, jumps, first_order, mesh_speed) : flux;

  const WaveBasis basis(law, linearisation_state<Law>(first_order), normal);
  const State &mean_speeds = basis.waves.speeds;
  unroll<3>([&](const int j) { jumps[j] = basis.split(jumps[j]); });
  const State central = Number(0.5) * (left.flux + right.flux);
  const State proposed = basis.split(flux - central);
  const State flux_jumps = basis.split(right.flux - left.flux);
  const Number sound_speed = 0.5 * (mean_speeds[fast_sound<Law>] - mean_speeds[slow_sound<Law>]);
  const Number least_viscosity = has_sound<Law> ? min(tuning::shock_viscosity<dim> * shock,
                                                      max(left.signal_speed, right.signal_speed))
                                                : zero;

  Mask<Number> was_changed(false);
  const State limited = State::from([&](const int k) {
    const Number jump = jumps[1][k];
    const auto is_significant =
        abs(jump) > tuning::negligible_jump * (abs(jumps[0][k]) + abs(jumps[2][k]));
    const Number s = median(select(is_significant, flux_jumps[k] / jump, mean_speeds[k]),
                            left.speeds[k], right.speeds[k]);
    // An entropy fix after Harten and Hyman (1983). It sets in gradually, since the sign of the
    // speed of a gas at rest is a rounding error.
    const Number viscosity = abs(s) + max(min(-left.speeds[k], right.speeds[k]), zero);
    const bool is_contact = is_wave<Law>(k, WaveKind::contact);
    const Number upwind_flux =
        -0.5 * max(viscosity, is_contact && dim == 1 ? zero : least_viscosity) * jump;

    const Number upwind_jump = select(s > zero, jumps[0][k], jumps[2][k]);
    const Number curvature = common_curvature(
        jump - 2. * upwind_jump, 2. * select(s > zero, jumps[2][k], jumps[0][k]) - jump);
    const Number spare_speed = max(mesh_speed - abs(s), zero);
    const Number wanted = select(is_finite(proposed[k]), proposed[k] - upwind_flux, zero);
    Number allowed = confine(wanted, abs(s) * jump, 0.5 * abs(s) * (jump - curvature));
    const bool is_sound = is_wave<Law>(k, WaveKind::acoustic);
    const Number room = tuning::antidiffusion_share * spare_speed * upwind_jump;
    if (is_contact) {
      allowed = steepen_contact<dim>(allowed, jump, upwind_jump, mean[0], abs(s), mesh_speed);
    } else if (is_sound && dim == 1) {
      // The ends of a fan curve, and cannot ring.
      const Number bend =
          select(right.speeds[k] > left.speeds[k], median(curvature, abs(jump), -abs(jump)), zero);
      allowed = confine(allowed, room, 0.5 * min(abs(s), spare_speed) * bend);
    } else {
      allowed = minmod(allowed, room);
    }

    if (is_sound) {
      const Number convergence = max(left.speeds[k] - right.speeds[k], zero);
      const Number strength = minmod_fraction<dim>(convergence, abs(s), sound_speed, shock);
      const Number of_minmod =
          0.5 * abs(s) * (spare_speed / mesh_speed) * minmod(jump, upwind_jump);
      allowed += strength * (minmod(of_minmod, allowed) - allowed);
    }
    if (!is_shear_wave<Law>(k))
      allowed = select(limits_all_waves(shock), allowed, wanted);
    was_changed = was_changed || !(abs(allowed - wanted) <= zero && is_finite(proposed[k]));
    return upwind_flux + allowed;
  });
  const State result = select(was_changed, central + basis.join(limited), flux);

  return ModuleOf<Law>::checked_flux(law, select(by_components, cold_flux, result), far_points,
                                     first_order, normal);
}
} // namespace ActiveFlux::internal
