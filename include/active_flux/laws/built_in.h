#pragma once

#include <active_flux/equations/conservation_law.h>
#include <active_flux/operators/scheme.h>

#include <map>

/// The built-in equations, compiled into the library. `make_law` compiles any other.
namespace ActiveFlux::Laws
{
template <int dim>
using Pointer = std::shared_ptr<const ConservationLaw<dim>>;

template <int dim>
Pointer<dim> advection(const Position<dim> &velocity);

template <int dim>
Pointer<dim> burgers();

template <int dim>
Pointer<dim> quartic();

/// A scalar law whose flux is a formula in `q`, such as "q^3/3": one for each direction, or one for
/// all. Throws an InputError if a formula cannot be read.
template <int dim>
Pointer<dim> scalar(const std::vector<std::string> &fluxes,
                    const std::map<std::string, double> &constants = {});

Pointer<1> p_system(double gamma);

template <int dim>
Pointer<dim> isentropic_euler(double gamma, double K);

template <int dim>
Pointer<dim> euler(double gamma);

template <int dim>
Pointer<dim> shallow_water(double gravity);

template <int dim>
Pointer<dim> acoustics();

/// `law` with a source: one formula for each conserved component, in `t`, `x`, `y`, `z` and the
/// names of the conserved and primitive components. Throws an InputError if one cannot be read.
template <int dim>
Pointer<dim> with_source(const ConservationLaw<dim> &law, const std::vector<std::string> &formulas,
                         const std::map<std::string, double> &constants = {});

/// A number that depends on the position. It may be called from several threads.
template <int dim>
using Profile = std::function<double(const Position<dim> &)>;

/// `water`, which is shallow water in 1D or 2D, over a bed and with Manning's friction unless that
/// is empty. The state ends with these two; functions of the primitive variables leave them out.
template <int dim>
Pointer<dim> on_terrain(const Pointer<dim> &water, const Profile<dim> &bed,
                        const Profile<dim> &manning = {});

/// One of the two gases with the force -density grad(potential). The `equilibrium`, unless it is
/// empty, gives the primitive variables of a state at rest, which is then kept exactly. The state
/// ends with the potential and that density and energy.
template <int dim>
Pointer<dim> under_gravity(const Pointer<dim> &gas, const Profile<dim> &potential,
                           const Field<dim> &equilibrium = {});

/// Advection, q_t + div(velocity q) = 0, with a velocity that varies.
template <int dim>
Pointer<dim> varying_advection(const TimeField<dim> &velocity, bool is_steady = false);

/// An equation of your own with the values of its `given_fields()`.
template <int dim>
Pointer<dim> with_fields(const Pointer<dim> &law, const TimeField<dim> &values,
                         bool is_steady = false);

/// A gas or shallow water that carries tracers. Their concentrations follow its primitive
/// variables. Call this after `on_terrain` or `under_gravity`, and `with_source` last.
template <int dim>
Pointer<dim> with_tracers(const Pointer<dim> &fluid, const std::vector<std::string> &names);
} // namespace ActiveFlux::Laws
