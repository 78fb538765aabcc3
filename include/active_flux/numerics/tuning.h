#pragma once

/// The constants that no theorem fixes, each with the reason for its value. All are ratios, so none
/// depends on the units. doc/safeguard.md and doc/method.md give the formulas in which they stand.
namespace ActiveFlux::internal::tuning
{
// Flux splitting.

/// Every wave is damped with at least this many times the speed of the flow. With less, sonic
/// points and flow along the mesh would go undamped.
constexpr double flow_damping = 2.;

/// This share of the speed of sound is added, which keeps third order at stagnation points. Beyond
/// 1D it would wear down slow vortices.
template <int dim>
constexpr double rest_damping = dim == 1 ? 0.2 : 0.;

// The sensor.

/// A face is troubled if the kink there exceeds this share of the variation nearby. Beyond 1D,
/// waves that rest on a face keep kinks that do no harm; 0.25 would add a quarter to the error of
/// the vortex on 64^2 cells.
template <int dim>
constexpr double kink_share = dim == 1 ? 0.1 : 0.5;

/// Kinks below this share of the state itself are noise. Beyond 1D, the smaller value would
/// limit an eighth of the points of Gresho's vortex.
template <int dim>
constexpr double noise_share = dim == 1 ? 2e-4 : 1e-3;

/// The same for the components of a vector beyond 1D. A kink in them alone is shear, since sound
/// would show in the scalars too, and limiting it would damp slow vortices at the speed of sound.
constexpr double shear_noise_share = 0.1;

/// A kink of a scalar below this share of its change along the face lies in a smooth slope.
constexpr double slope_share = 0.5;

/// A scalar runs along a face if the square of the cosine to the normal is below this.
constexpr double grazing_cosine_squared = 1e-3;

// The limiters against oscillations.

/// The antidiffusion of a wave may use this share of what would make a new extremum upwind. With
/// all of it, shock tubes gain a fifth more variation.
constexpr double antidiffusion_share = 0.9;

/// A shock gets minmod in the share `3 z / (z + c + 2 |s|)`, where its characteristics converge at
/// the rate z and c is the speed of sound. Strong and slow shocks would shed noise without it; weak
/// and fast ones do not, and minmod would blunt the waves that pass through them.
constexpr double minmod_gain = 3.;
constexpr double minmod_speed_weight = 2.;

/// A point value may lie this share of the curvature beyond the mean of the averages around it. A
/// smooth extremum needs a sixth.
constexpr double extremum_allowance = 0.25;

/// A jump below this share of its neighbours is a rounding error, as on a line of symmetry.
constexpr double negligible_jump = 1e-6;

/// In a shock, every wave gets a viscosity of this share of the compression. That prevents noise
/// behind it, and carbuncles.
constexpr double shock_viscosity = 0.5;

/// At how many values the speed of a scalar law is compared to find an inflection of its flux.
constexpr int inflection_samples = 8;

// Admissibility.

/// First-order fluxes are this much too fast, so that rounding cannot turn an empty cell negative.
constexpr double signal_speed_factor = 1.01;

/// A vacuum is looked for at this share of that speed, which still lies above the true one.
constexpr double vacuum_speed_share = 0.995;

/// A correction goes at most this share of the way to the edge of the admissible set, where a
/// state could have any speed.
constexpr double admissible_share = 0.9;

/// A corrected state may be this many times as fast, relative to the flow, as its neighbours. A
/// nearly empty cell would otherwise stall the time step.
constexpr double speed_cap_factor = 1.5;

/// Fractions are bisected down to this. More halvings change no measured error.
constexpr double fraction_resolution = 1e-3;

/// A change of a scalar below this share of its bounds is a rounding error.
constexpr double negligible_change = 1e-9;

// The evolution operators.

/// Characteristics whose speeds agree to this share count as equally quick, so that rounding
/// errors do not decide between them.
constexpr double tie_width = 1e-3;

// Step control.

/// The default CFL number, as a share of the stability limit. The published scheme has no retries,
/// and gets the paper's value.
constexpr double guarded_cfl_share = 0.9;
constexpr double published_cfl_share = 0.7;

/// A step is taken again if it has made the waves this much too fast for it. Those that a jump
/// sends out can be much faster than those of the states beside it.
constexpr double allowed_speed_growth = 1.25;

/// After a step has left the admissible set, smooth flow is guarded too for this many steps. That
/// bounds the cost of such retries at a thirty-second of the run.
constexpr int guarded_steps = 32;

/// Enough halvings to shorten a step by 1e-12.
constexpr int max_attempts = 40;

/// At how many times a long step looks at the boundary data, which may come to life during it.
constexpr int boundary_samples = 32;

/// At how many values in its range the largest speed of a scalar law is sought.
constexpr int speed_samples = 64;

/// A scalar flux that is this many times steeper at an end of its range than anywhere else is
/// replaced there by a chord. The chord's share of the range is this one of a cell's of the domain.
constexpr double steep_end_factor = 2.;
constexpr double chord_share = 0.1;
} // namespace ActiveFlux::internal::tuning
