#pragma once

/// The constants of the general scheme that no theorem fixes, each with the reason for its value.
/// Each physics module has a tuning.h of its own. All are ratios, so none depends on the units.
/// doc/safeguard.md and doc/method.md give the formulas in which they stand.
namespace ActiveFlux::internal::tuning
{
// Flux splitting.

/// Every wave is damped with at least this many times the speed of the flow. With less, sonic
/// points and flow along the mesh would go undamped.
constexpr double flow_damping = 2.;

/// This share of the speed of sound is added, which keeps third order at stagnation points. Beyond
/// 1D it would wear down slow vortices.
constexpr double rest_damping_in_1d = 0.2;

/// At orders 4 and 6, a gas at rest needs some of it on cells that are this much longer than wide,
/// and at order 6 in 3D. The shares are twice those with which a Fourier analysis shows no growth.
constexpr double stretched_cell = 3.;
constexpr double rest_damping_if_stretched = 0.006;
constexpr double rest_damping_if_wide_in_3d = 0.04;

/// An outflow boundary lowers the order of a cell whose neighbour differs by this share.
constexpr double felt_difference = 1e-12;

// The sensor.

/// A face is troubled if the kink there exceeds this share of the variation nearby. With 0.25, a
/// bore would overshoot by 3% at order 4.
constexpr double kink_share = 0.15;

/// Beyond 1D, limiting in cold flow makes kinks of that size by itself, and so would never end.
constexpr double cold_kink_share = 0.5;

/// Kinks below this share of the state are noise. Beyond 1D, the smaller value would limit an
/// eighth of the points of Gresho's vortex.
template <int dim>
constexpr double noise_share = dim == 1 ? 2e-4 : 1e-3;

/// If the whole solution varies by less than this share of the state, that noise shrinks in
/// proportion, down to some thousand rounding errors. A jump overshoots by four times the noise.
constexpr double full_amplitude = 0.4;
constexpr double least_noise_share = 1e-11;

/// A kink in a vector alone, below this share of the state, is shear, since sound would show in the
/// scalars too. Limiting the other waves there would damp slow vortices at the speed of sound.
constexpr double shear_noise_share = 0.1;

/// A jump at a prescribed side below this fraction of the state is taken for a slope.
constexpr double gentle_jump = 0.02;

/// A ghost in a coarser cell gets the slope of that only if so many times the slope would still be
/// admissible. The coarse cell runs at half the CFL number, which leaves room for the difference.
constexpr double ghost_slope_margin = 8.;

/// Each component is granted these multiples of the relative variation of the most varying one,
/// across and along the face. With less, cold flow is troubled everywhere. With more across, a bore
/// would pass for shear, since it varies twice as much in the discharge as in the depth.
constexpr double shared_across = 0.6;
constexpr double shared_along = 2.;

/// The second difference along a face counts so many times in the change along it, as far as it
/// exceeds the variation across. A wave of six cells then has as much change at its crest as on its
/// slopes.
constexpr double crest_weight = 8.;

/// A kink of a scalar below this share of its change along the face lies in a smooth slope.
constexpr double slope_share = 0.5;

/// A scalar runs along a face if the square of the cosine to the normal is below this.
constexpr double grazing_cosine_squared = 1e-3;

// The limiters against oscillations.

/// The antidiffusion of a wave may use this share of what would make a new extremum upwind. With
/// all of it, shock tubes gain a fifth more variation.
constexpr double antidiffusion_share = 0.9;

/// A contact gets this many times its CFL number instead, but at least the second share. Smooth
/// flow needs a gain of one. With more, the errors from the first steps of a jump become
/// overshoots.
constexpr double contact_share_gain = 1.8;
constexpr double least_contact_share = 0.5;

/// A contact is steepened up to this share. Beyond 1D, twice as much turns a circle into an
/// octagon.
template <int dim>
constexpr double most_steepening = dim == 1 ? 1. : 0.1;

/// A shock gets minmod in the share `2 z / (z + c + 2 |s|)`, where its characteristics converge at
/// the rate z and c is the speed of sound. Strong and slow shocks would shed noise without it; weak
/// and fast ones do not, and minmod would blunt the waves that pass through them.
constexpr double minmod_gain = 2.;
constexpr double minmod_speed_weight = 2.;

/// Beyond 1D the gain rises by this much until z reaches c. The steeper profile of a strong shock
/// would be unstable along its front (Quirk 1994).
constexpr double strong_shock_gain = 1.;

/// A point value may lie this share of the curvature beyond the mean of the averages around it. A
/// smooth extremum needs a sixth.
constexpr double extremum_allowance = 0.25;

/// A jump below this share of its neighbours is a rounding error, as on a line of symmetry.
constexpr double negligible_jump = 1e-6;

/// In a shock, every wave gets a viscosity of this share of the compression. That prevents noise
/// behind it, and carbuncles. A contact in 1D, where there are none, is spared. Beyond 1D, a half
/// would triple the ripples on a plane shock at third order.
template <int dim>
constexpr double shock_viscosity = dim == 1 ? 0.5 : 0.4;

/// Above this Mach number a flow is cold. Its waves split a change of the velocity into changes of
/// the density that many times larger, which cancel only if they are limited alike. The value is
/// not a round one, which data might hit exactly.
constexpr double cold_mach_number = 6.7;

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

/// A scalar goes this share of the way to a bound, so that rounding does not take it past zero.
constexpr double bound_share = 1. - 1e-12;

// Prescribed boundaries.

/// A wave is linear if its speed changes across it by less than this share of the speed of sound.
/// The error of that is about the square of this.
constexpr double weak_wave = 1e-3;

/// The same for an equation without an exact solver, where the other way is slow and errs by 2%.
constexpr double moderate_wave = 0.1;

/// The even number of steps of that other way, whose cost grows with the square. Their CFL number
/// leaves room below 1/2 for waves that are faster than any cell shows.
constexpr int riemann_steps = 64;
constexpr double riemann_cfl = 0.4;

// Outflow sides.

/// An incoming wave is held constant if it would change its cell as much with this many times the
/// variation that the cell has. With half of this, noise in an open atmosphere still grows.
/// With twice as much, a shock that runs along such a side on a distorted mesh bends.
constexpr double outflow_gain = 2.;

/// The iterations for the incoming waves of a corner. Each leaves at most two thirds of them, and
/// an even number cannot reverse them.
constexpr int corner_iterations = 8;

/// The relative step of a central difference of the flux: about the cube root of the rounding
/// error.
constexpr double jacobian_step = 1e-5;

// Sources.

/// A source is explicit up to this rate per step, and fully implicit from twice that. Below one, an
/// explicit decay keeps its sign.
constexpr double mild_source = 0.5;

/// A source that feeds back this strongly over a stage is implicit whatever its Jacobian at the end
/// of it. One that only changes its sign has a gain of two.
constexpr double surely_stiff = 4.;

/// Newton's method ends with a correction below this share of the state, which it still applies.
constexpr double newton_tolerance = 1e-6;

/// Far from the solution of a quadratic drag it only halves the error, and 2^-20 is the tolerance.
constexpr int newton_iterations = 60;

/// A source stops this share of the state short of the edge of the admissible set. Nearer to it,
/// the pressure of a moving gas is lost in the rounding errors of its energy.
constexpr double rounding_margin = 1e-12;

/// The relative step of a difference quotient: about the root of the rounding error.
constexpr double difference_share = 1e-7;

/// A source that has no value in an empty cell is evaluated here instead. Its fifth power is still
/// a number, and in any units it is nothing.
constexpr double empty_state = 1e-60;

/// A disturbance decays if the implicit step turns it by less than the angle with this cosine. An
/// oscillation is turned by up to a right angle, and growth is reversed.
constexpr double decay_cosine = 0.7;

// Given fields.

/// The quadrature of a raster gets this fraction of the usual effort. The slope jumps at each line
/// of a raster, and resolving a hundred lines in a cell would take thirty times as long, for digits
/// that the data do not have.
constexpr double raster_effort = 0.03;

/// As given fields slow down, the step grows at most by this many powers of e in a run. At a
/// reversal of the flow it would otherwise grow to the root of the cell size, and lose its order.
constexpr double step_growth_in_run = 4.;

// Tracers.

/// In a smaller density, a concentration of 1e-30 would lose digits to underflow.
constexpr double least_carrier = 1e-260;

/// The share of the variation above which the kink of a concentration is trouble.
constexpr double tracer_kink_share = 0.25;

/// The centre of a cell has the mean concentration if it holds less than this share of the mass.
constexpr double least_centre_mass = 0.125;

/// A step is taken again if a concentration leaves its bounds by this share of their magnitude.
constexpr double tracer_rounding = 1e-11;

/// Tracers are fractions if their masses add up to that of the fluid within this share of its
/// largest density. That leaves room for data in single precision.
constexpr double fraction_tolerance = 1e-6;

/// Refinement may leave the bounds by this share, or a constant concentration would limit all
/// slopes.
constexpr double transfer_rounding = 1e-14;

// The evolution operators.

/// Characteristics whose speeds agree to this share count as equally quick, so that rounding
/// errors do not decide between them.
constexpr double tie_width = 1e-3;

// Error control.

/// A run warns if the integral of a source may be wrong by this fraction.
constexpr double unresolved_source = 0.02;

/// The error that a source may make in a step, over the variation of the solution.
constexpr double source_tolerance = 1e-4;

/// Explicit steps must do this much better, since their errors are not damped and add up: an
/// oscillation then loses 6e-4 in a period, and the first layer of a stiff decay takes forty steps.
constexpr double explicit_strictness = 10.;

/// A source that starts from nothing has no variation to be judged by. Its time is found to this
/// share of the run.
constexpr double finest_timing = 1e-10;

/// It may also err by this share of what transport changes in the step. Otherwise each shock
/// through a stiff source would shorten the steps; the implicit step errs by an eighth there.
constexpr double transport_excuse = 0.25;

/// The same for boundary data, in the mean over the faces. It lets a shock run along a boundary of
/// a few hundred faces at the full step.
constexpr double boundary_tolerance = 2e-3;

/// Variations below this share of the state are not followed; they are near its rounding errors.
constexpr double negligible_variation = 1e-8;

/// A change below this share of the variation is no seed of growth.
constexpr double negligible_seed = 1e-14;

/// Long steps look for pulses in the data, as often in a run as these numbers of evaluations allow,
/// which take a few tenths of a second; but within the two limits.
constexpr double boundary_evaluations = 5e5;
constexpr double source_evaluations = 1e7;
constexpr int fewest_looks = 128;
constexpr int most_looks = 16384;

/// The usual factors for the next step (Hairer, Norsett and Wanner 1993, II.4).
constexpr double step_safety = 0.8;
constexpr double most_shrinking = 0.1;
constexpr double most_growth = 4.;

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

/// After rough flow, orders 4 and 6 take this many limited steps before they try an accurate one,
/// whose first stage is wasted if the flow is still rough.
constexpr int rough_steps = 4;

/// Enough halvings to shorten a step by 1e-12.
constexpr int max_attempts = 40;

/// The limiter does without Roe's average where the flow converges by this share of the largest
/// speed. With that average, shocks are up to a tenth wider.
constexpr double roe_convergence = 0.01;

/// Below this compression, as a share of the speed of sound, the force on a bent wall is not
/// limited. A first-order force would keep the cell troubled, and shed a wake.
constexpr double gentle_compression = 0.2;
} // namespace ActiveFlux::internal::tuning
