#pragma once

/// The constants of the viscous terms; doc/viscosity.md explains them.
namespace ActiveFlux::internal::tuning
{
/// An explicit step times the largest rate of decay. All of our Runge-Kutta methods are stable up
/// to 2.5, and walls raise that rate by up to a tenth.
constexpr double explicit_diffusion = 2.2;

/// An implicit step costs about as much as this many explicit ones.
constexpr double implicit_cost = 10.;

/// In one implicit step, diffusion is to change the averages by no more than the solution varies
/// within a cell. That is a CFL condition for the speed at which it moves the profile. A step that
/// exceeds it by this factor is taken again.
constexpr double most_diffusive_cfl = 2.;

/// The method of second order takes steps that are so many times shorter.
constexpr double second_order_shortening = 2.;

/// The sensor ignores a kink of the velocity below this Reynolds number, taken with the width of
/// its cell. The fastest mode of a cell decays at 24 nu / h^2, and a kink steepens at kink / h.
constexpr double resolved_reynolds_number = 24.;

/// The penalty on a prescribed side, times the width of the cell. It must be above 3/2.
constexpr double boundary_penalty = 3.;

/// For diffusion, the density at the centre of a cell is at least this fraction of its average. A
/// tracer diffuses with at most the least density of its cell over this fraction.
constexpr double resolved_density = 0.5;

/// The residual of an implicit stage, relative to the change that diffusion makes in it. A larger
/// one would spoil the order in smooth flow. The second is for the stages of rough flow.
constexpr double implicit_tolerance = 1e-6, rough_tolerance = 1e-4;

/// Multigrid pays once the length of an implicit stage times the largest rate of decay is this.
constexpr double multigrid_stiffness = 300.;
} // namespace ActiveFlux::internal::tuning
