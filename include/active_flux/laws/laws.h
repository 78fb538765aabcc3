#pragma once

#include <active_flux/equations/conservation_law.h>
#include <active_flux/operators/scheme.h>

#include <map>

namespace ActiveFlux::internal
{
template <int dim>
struct Physics;
} // namespace ActiveFlux::internal

/// The built-in equations, and what any equation can be extended by. `make_law` compiles an
/// equation of your own.
namespace ActiveFlux::Laws
{
template <int dim>
using Pointer = std::shared_ptr<const ConservationLaw<dim>>;

/// `law` with a source: one formula for each conserved component, in `t`, `x`, `y`, `z` and the
/// names of the conserved and primitive components. Throws an InputError if one cannot be read.
template <int dim>
Pointer<dim> with_source(const ConservationLaw<dim> &law, const std::vector<std::string> &formulas,
                         const std::map<std::string, double> &constants = {});

/// A number that depends on the position. It may be called from several threads.
template <int dim>
using Profile = std::function<double(const Position<dim> &)>;

/// An equation of your own with the values of its `given_fields()`. If those are empty, the fields
/// are zero until `Solver::set_field` sets them.
template <int dim>
Pointer<dim> with_fields(const Pointer<dim> &law, const TimeField<dim> &values = {},
                         bool is_steady = false);

/// A gas or shallow water that carries tracers. Their concentrations follow its primitive
/// variables. Call this after `on_terrain` or `under_gravity`, and `with_source` last.
template <int dim>
Pointer<dim> with_tracers(const Pointer<dim> &fluid, const std::vector<std::string> &names);
} // namespace ActiveFlux::Laws
