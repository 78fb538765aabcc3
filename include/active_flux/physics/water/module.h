#pragma once

#include <active_flux/physics/gas/module.h>
#include <active_flux/physics/gravity/potential.h>
#include <active_flux/physics/water/film_forces.h>
#include <active_flux/physics/water/inlet.h>
#include <active_flux/physics/water/shown.h>

namespace ActiveFlux::internal
{
/// Like `subsonic_gas_state`, but an inlet holds the discharge.
template <int dim>
std::optional<Components> subsonic_water_state(const FluidModel &fluid, BoundaryKind kind,
                                               const Components &inner, const Components &given,
                                               const Values<dim> &normal);

/// The physics module of shallow water over a flat bed; see numerics/module.h. It is a barotropic
/// gas, except at an inlet.
struct WaterModule : GasModule
{
  template <class Law>
  static void describe(const Law &law, Abilities &abilities, Model<Law::dimension> &model)
  {
    GasModule::describe(law, abilities, model);
    model.subsonic_state = [fluid = law.fluid_model()](const auto &...arguments) {
      return subsonic_water_state(fluid, arguments...);
    };
    model.share_discharge = [gravity = 2. * law.fluid.K](const auto &whole, const auto &...inlet) {
      return InletSection(gravity, n_unknowns(whole), inlet...);
    };
    const auto speed = fluid_speed(law.conserved_variables(), Law::dimension);
    model.variables.emplace_back("froude", [law, speed](const Components &q) {
      return quotient_or(speed(q), law.sound_speed(q[0]), 0.);
    });
    model.balance_names = {"water", "inflows", "infiltration"};
  }

  static constexpr bool fluid_can_be_absent = true;

  template <class Law, class State>
  static State restrained(const Law &law, const State &transported, const State &value,
                          const double deepest)
  {
    return restrain_film(law, transported, value, deepest);
  }
};

template <class Law, class Grid>
class ShoreHooks;

template <int dim>
void describe_terrain(Model<dim> &model);

/// The module of water on terrain, whose bed is a potential.
struct TerrainModule : PotentialModule<WaterModule>
{
  template <class Law, class Grid>
  using Hooks = ShoreHooks<Law, Grid>;

  static constexpr bool steps_by_mean_speed = true;

  template <class Law>
  static void describe(const Law &law, Abilities &abilities, Model<Law::dimension> &model)
  {
    PotentialModule::describe(law, abilities, model);
    describe_terrain(model);
    model.show = show_shore<Law::dimension>;
  }

  /// Continued beyond an open side, the bed can rise out of the water. Such a node counts as dry.
  template <class Law, class State, class Fields>
  static auto flux_around(const Law &law, const State &q0, const Fields &a0, const State &q,
                          const Fields &a)
  {
    const auto is_dry = q[0] < typename State::value_type(0.);
    return PotentialModule::flux_around(law, q0, a0, select(is_dry, State::zero(), q), a);
  }

  template <class Law, class State, class Fields>
  static State compared(const Law &law, const State &q, const Fields &a, const Fields &there)
  {
    return law.streamed(q, a, there);
  }
};
} // namespace ActiveFlux::internal
