#pragma once

#include <active_flux/numerics/module.h>
#include <active_flux/physics/gas/boundary_state.h>
#include <active_flux/physics/gas/subsonic.h>

namespace ActiveFlux::internal
{
/// The magnitude of the velocity, as a function of a state with these conserved variables. They
/// start with the density and the momentum.
std::function<double(const Components &)> fluid_speed(const Variables &conserved, int dim);

/// The physics module of the built-in gases and of the p-system, which have exact Riemann solvers;
/// see numerics/module.h.
struct GasModule : PlainModule
{
  template <class Law>
  static void describe([[maybe_unused]] const Law &law, [[maybe_unused]] Abilities &abilities,
                       [[maybe_unused]] Model<Law::dimension> &model)
  {
    if constexpr (has_fluid_model<Law>) {
      abilities.carries_tracers = true;
      model.recipe = law.fluid_model();
      model.variables = {{"speed", fluid_speed(law.conserved_variables(), Law::dimension)}};
      if (law.fluid_model().kind != FluidModel::water)
        model.variables.emplace_back(
            "mach", [law, speed = model.variables[0].second](const auto &q) {
              const double sound = speed_parts(law, to_values<Law::n_components>(q)).second;
              return quotient_or(speed(q), sound, 0.);
            });
      model.subsonic_state = [fluid = law.fluid_model()](const auto &...arguments) {
        return subsonic_gas_state(fluid, arguments...);
      };
    }
  }

  static constexpr bool is_isotropic = true;

  template <class Law, class State, class Direction>
  static State boundary_state(const AdmissibleSet<Law> &set, const State &inner, const State &given,
                              const Direction &normal)
  {
    const std::optional<State> linearised =
        linearised_boundary_state(set.law, inner, given, normal, tuning::weak_wave);
    return linearised && set.contains(*linearised)
               ? *linearised
               : exact_boundary_state(set.law, inner, given, normal);
  }

  template <class Law, class State, class Direction>
  static State boundary_flux(const AdmissibleSet<Law> &set, const State &inner,
                             const State &on_boundary, const Direction &normal)
  {
    return gas_boundary_flux(set, inner, on_boundary, normal);
  }
};

/// Throws an InputError unless the conserved variables start as those of a GasEquation must.
void check_gas_variables(const Variables &variables, int dim, int energy_component);

/// The module of a GasEquation, which is a plain system that carries tracers.
struct OwnGasModule : PlainModule
{
  template <class Law>
  static void describe(const Law &law, Abilities &abilities, Model<Law::dimension> &model)
  {
    static_assert(has_pressure<Law>,
                  "A GasEquation must give its pressure: template <class Number> Number "
                  "static_pressure(const State<Number> &q) const.");
    check_gas_variables(law.conserved_variables(), Law::dimension, Law::energy_component);
    abilities.carries_tracers = true;
    model.variables = {{"speed", fluid_speed(law.conserved_variables(), Law::dimension)}};
  }
};
} // namespace ActiveFlux::internal
