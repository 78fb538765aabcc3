#include <active_flux/base/exceptions.h>
#include <active_flux/base/world.h>
#include <active_flux/discretization/shape.h>
#include <active_flux/equations/model.h>
#include <active_flux/simulation/outflow_watch.h>

#include <cmath>

namespace ActiveFlux::internal
{
namespace
{
/// Noise stays small with this many cells between a side and the axis, as found by experiment. A
/// side that holds a pressure reflects all sound, and needs the most. One that holds a discharge is
/// as stable as a wall.
template <int dim>
double safe_cells_from_axis(const ConservationLaw<dim> &law, const BoundaryKind kind,
                            const Geometry geometry)
{
  if (!takes_data(kind) || (is_inlet(kind) && law.model().share_discharge))
    return 0.;
  return radial_power(geometry) * (is_subsonic(kind) ? 2.5 : 0.25);
}

/// The radial component of the normal that leads from a face to the middle of the opposite one. It
/// is positive if the face looks towards the axis.
template <int dim>
double radial_depth(const dealii::CellAccessor<dim> &cell, const unsigned int f)
{
  dealii::Tensor<1, dim> across =
      cell.face(dealii::GeometryInfo<dim>::opposite_face[f])->center() - cell.face(f)->center();
  if constexpr (dim > 1) {
    const dealii::Tensor<1, dim> along = cell.face(f)->vertex(1) - cell.face(f)->vertex(0);
    across -= (across * along / along.norm_square()) * along;
  }
  return across[0];
}
} // namespace

void OutflowWatch::check(const History &history, const double time, const double mass)
{
  constexpr double notable_fraction = 0.02;
  if (std::max(history.uncertain_inflow, history.uncertain_outflow) <= notable_fraction * mass)
    return;
  has_warned = true;
  const auto percent = [&](const double part) { return std::round(100. * part / mass); };
  warn(text("by t = ", time, ", the outflow sides have let in ", percent(history.uncertain_inflow),
            "% of the mass, and drained ", percent(history.uncertain_outflow),
            "% in subsonic flow. They do not know the pressure or the level beyond them, so the "
            "result may be wrong. Use far-field for open air or sea, subsonic-outflow for an "
            "outlet, or wall where nothing is to enter; see Boundary/Default"));
}

template <int dim>
void AxisWatch::check(const dealii::Triangulation<dim> &triangulation,
                      const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries,
                      const Geometry geometry)
{
  if (has_warned || geometry == Geometry::planar)
    return;
  std::string fault;
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
      if (fault.empty() && cell->is_locally_owned() && cell->at_boundary(f)) {
        const unsigned int id = cell->face(f)->boundary_id();
        const double radius = cell->face(f)->center()[0], depth = radial_depth<dim>(*cell, f);
        const double safe = safe_cells_from_axis(law, boundaries.kind_of(id), geometry);
        // A face on the axis itself is no side, whatever its condition.
        if (radius > 1e-9 * cell->diameter() && radius < safe * depth)
          fault = text(
              "the open side ", id, " faces the axis at x = ", radius, ", where the cells are ",
              depth,
              " wide. Noise can grow there until it spoils the result. Keep the side at least ",
              safe, " cells away from the axis: refine the mesh there, or move the side");
      }
  fault = world().first(fault);
  has_warned = !fault.empty();
  if (has_warned)
    warn(fault);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void AxisWatch::check(const dealii::Triangulation<dim> &, const ConservationLaw<dim> &, \
                                 const Boundaries<dim> &, Geometry);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
