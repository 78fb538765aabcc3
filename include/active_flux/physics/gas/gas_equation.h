#pragma once

#include <active_flux/equations/equation.h>

namespace ActiveFlux
{
namespace internal
{
struct OwnGasModule;
} // namespace internal

/// The base of a gas of your own. Unlike any other Equation, it can have gravity and tracers.
///
/// Its conserved variables start with the density, the momentum and, unless the gas is barotropic,
/// the total energy per volume. More may follow. The flux of the density must be the momentum.
/// Besides what an Equation needs, it gives the pressure of a conserved state, which also lets it
/// run in radial geometry:
///
///     template <class Number>
///     Number static_pressure(const State<Number> &q) const;
template <int dim, int n>
struct GasEquation : Equation<dim, n>
{
  /// The number of the component with the energy, or zero if the gas has none. Declare it anew if
  /// the momentum is a `vector_3d`, or if a barotropic gas has further variables.
  static constexpr int energy_component = n > dim + 1 ? dim + 1 : 0;

  /// `make_law` compiles the gas a second time, with gravity. Declare this false to save that time.
  /// A class that derives from a built-in gas and has a source or another flux declares it true.
  static constexpr bool allows_gravity = true;

  using PhysicsModule = internal::OwnGasModule;
};
} // namespace ActiveFlux
