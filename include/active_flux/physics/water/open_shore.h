#pragma once

#include <active_flux/operators/workspace.h>
#include <active_flux/physics/water/tuning.h>

/// The open sides of shallow cells; see doc/balance.md.
namespace ActiveFlux::internal
{
/// Raises the `relief` of the cells at `subsonic-outflow` sides by what their bed has beyond a
/// plane, so that a rough one makes them shallow sooner.
template <int dim>
void roughen_outlets(const double gravity, const Workspace<dim> &work, const Array &relief)
{
  for (const PrescribedFace<dim> &face : work.boundary->prescribed_faces)
    if (face.kind == BoundaryKind::subsonic_outflow) {
      const int cell = face.cells.inner_cell;
      const auto rise = [&](const Array &beds, const int slot) {
        return beds(slot, 0) - work.given.values(cell, 0);
      };
      const double bend = std::abs(rise(work.given.values, face.slot) +
                                   rise(work.given.values, face.cells.far_point)) +
                          std::abs(rise(work.given.centres, cell));
      relief(cell, 0) = std::max(relief(cell, 0), tuning::bend_at_outlet * gravity * bend);
    }
}

/// A shallow cell solves the problem at a prescribed face over its own bed. This moves the given
/// state there, and returns the thrust on the cell. `tilt` is the Tilt of the cell.
template <class Law>
double pose_over_cell(const AdmissibleSet<Law> &set, const double tilt,
                      PrescribedProblem<Law> &problem)
{
  const double given = problem.data[0], inner = problem.inner[0];
  const double fall =
      problem.data_fields[0] - problem.inner_fields[0]; // From the side to the cell.
  const double thrust_of_sheet = -set.law.gravity * inner * tilt * fall;
  problem.fields = problem.inner_fields;
  problem.given = problem.data;
  if (is_inlet(problem.face.kind))
    return thrust_of_sheet;

  // As far as the water is no sheet, it keeps its level. But a film must not become as deep as the
  // cell is steep, except at an outlet, which is stable only if it holds its level in full.
  const bool is_outlet = problem.face.kind == BoundaryKind::subsonic_outflow;
  const double level = given + (1. - tilt) * fall;
  const double held =
      std::clamp(level, 0., is_outlet && given > 0. ? infinity : std::max(given, inner));
  const double thrust_of_rest =
      set.law.gravity * (held - level) * (fall > 0. ? std::min(given, inner) : inner);

  // The tilt never lets in water that lies below the surface of the cell. Deeper water keeps the
  // given discharge, and shallower water the velocity.
  if (const double depth = std::min(held, std::max(given + fall, inner)); depth > given)
    problem.given[0] = depth;
  else
    problem.given = set.law.with_depth(problem.given, depth);

  // Where an outlet is dry, it has no level to hold, and takes that of the Riemann problem.
  if (is_outlet && !(given > 0.))
    problem.given =
        ModuleOf<Law>::boundary_state(set, problem.inner, problem.given, problem.face.normal);
  return thrust_of_sheet + thrust_of_rest;
}

/// Beyond an outflow side lies the same water as in the cell. But a sheet that runs away from the
/// side has no source there, and would feed itself without end. So this takes the fraction `sheet`
/// of any inflow out of the `fluxes`.
template <int dim>
void keep_sheet_out(const OpenFace<dim> &face, const double sheet, const Array &values,
                    const Array &fluxes)
{
  const double mass_flux = sheet * fluxes(face.slot, 0);
  const Components q = values.read(face.cells.inner_cell);
  if (face.cells.orientation * mass_flux < 0.)
    for (int c = 0; c <= dim; ++c)
      fluxes(face.slot, c) -= mass_flux * quotient_or(q[c], q[0], 0.);
}
} // namespace ActiveFlux::internal
