#include <active_flux/operators/boundary_conditions.h>

namespace ActiveFlux::internal
{
template <int dim>
BoundaryConditions<dim>::BoundaryConditions(const ConservationLaw<dim> &law,
                                            const GridBoundary<dim> &boundary,
                                            const bool mirrors_outflow, const Array &fields)
    : equation(law.bare()), boundary(boundary), mirrors_outflow(mirrors_outflow), fields(fields),
      first_field(n_unknowns(law)), walls(boundary.sides.size())
{
  for (std::size_t side = 0; side < walls.size(); ++side)
    if (is_wall(boundary.sides[side].kind))
      walls[side].emplace(equation, boundary.sides[side].normal);
    else if (boundary.sides[side].kind == BoundaryKind::discharge &&
             !equation.model().share_discharge)
      throw InputError("the kind 'discharge' is for shallow water", "Boundary");
    else if (is_subsonic(boundary.sides[side].kind) && !equation.model().subsonic_state)
      throw InputError("subsonic-inflow and subsonic-outflow are for gases and shallow water; for "
                       "this equation use prescribed",
                       "Boundary");

  for (int p = 0; p < static_cast<int>(boundary.points.size()); ++p)
    if (const BoundaryKind kind = boundary.sides[boundary.points[p].side].kind;
        kind == BoundaryKind::wall) {
      wall_points.push_back(p);
    } else if (takes_data(kind)) {
      prescribed_points.push_back(p);
      prescribed_positions.push_back(boundary.points[p].position);
      prescribed_ids.push_back(boundary.sides[boundary.points[p].side].id);
    }
  for (const auto &face : boundary.faces)
    if (is_no_slip(boundary.sides[face.side].kind)) {
      viscous_images.push_back(
          {face.exterior_cell, face.inner_cell, boundary.no_anchor, face.side});
      viscous_images.push_back(
          {face.exterior_point, face.far_point, boundary.no_anchor, face.side});
    }
  std::map<int, Corner> prescribed_at, bent_at;
  for (int number = 0; number < static_cast<int>(prescribed_points.size()); ++number)
    prescribed_at[boundary.points[prescribed_points[number]].slot].push_back(number);
  for (const int p : boundary.bent_points)
    bent_at[boundary.points[p].slot].push_back(p);
  for (const auto &[slot, numbers] : prescribed_at)
    prescribed_corners.push_back(numbers);
  for (const auto &[slot, points] : bent_at)
    bent_corners.push_back(points);

  for (const auto &face : boundary.faces) {
    const auto &side = boundary.sides[face.side];
    const OpenFace<dim> open = {boundary.points[face.point].slot, face, side.normal};
    if (const auto found =
            std::lower_bound(prescribed_points.begin(), prescribed_points.end(), face.point);
        found != prescribed_points.end() && *found == face.point) {
      const auto number = static_cast<int>(found - prescribed_points.begin());
      prescribed_faces.push_back({open, number, side_of(number).kind});
      if (face.area > 0.)
        own_prescribed_faces.push_back(number);
    } else if (side.kind == BoundaryKind::outflow) {
      outflow_faces.push_back(open);
    }
  }
  std::sort(outflow_faces.begin(), outflow_faces.end(), [](const auto &a, const auto &b) {
    return std::pair{a.cells.inner_cell, to_position(a.normal)} <
           std::pair{b.cells.inner_cell, to_position(b.normal)};
  });
}

template <int dim>
std::optional<Components>
BoundaryConditions<dim>::subsonic_state(const typename GridBoundary<dim>::Side &side,
                                        const Components &inner, const Components &given) const
{
  const std::optional<Components> w = equation.model().subsonic_state(
      side.kind, equation.to_primitive(inner), equation.to_primitive(given), side.normal);
  if (!w)
    return std::nullopt;
  const Components q = equation.to_conserved(*w);
  return equation.is_admissible(q) ? std::optional(q) : std::nullopt;
}

template <int dim>
void BoundaryConditions<dim>::continue_images(const std::vector<Image> &images, const Array &values,
                                              const Array *anchors, const bool reverses) const
{
  for (const auto &[target, source, anchor, side] : images) {
    const BoundaryKind kind = boundary.sides[side].kind;
    const bool has_anchor = anchors != nullptr && anchor != boundary.no_anchor;
    const bool continues_slope = has_anchor && is_one_sided(kind);
    for (int c = 0; c < values.n_components; ++c)
      if (continues_slope)
        values(target, c) = 2. * (*anchors)(anchor, c) - values(source, c);
      else if (has_anchor && kind == BoundaryKind::outflow && !mirrors_outflow)
        values(target, c) = (*anchors)(anchor, c);
      else
        values(target, c) = values(source, c);
    if (reverses && walls[side] && !continues_slope)
      walls[side]->weigh(&values(target, 0), values.component_stride, 1., -1.);
  }
}

template <int dim>
void BoundaryConditions<dim>::continue_solution(const Array &values) const
{
  continue_images(boundary.point_images, values, &values);
  continue_images(boundary.cell_images, values, &values);
}

template <int dim>
void BoundaryConditions<dim>::mirror_at_viscous_walls(const Array &values) const
{
  continue_images(viscous_images, values, nullptr);
}

template <int dim>
void BoundaryConditions<dim>::continue_centres(const Array &centres, const Array &values) const
{
  continue_images(boundary.cell_images, centres, &values);
}

template <int dim>
void BoundaryConditions<dim>::continue_scalars(const Array &values) const
{
  continue_images(boundary.point_images, values, &values, false);
  copy_cells(values);
}

template <int dim>
void BoundaryConditions<dim>::continue_scalar_centres(const Array &centres,
                                                      const Array &values) const
{
  continue_images(boundary.cell_images, centres, &values, false);
}

template <int dim>
void BoundaryConditions<dim>::continue_slopes(const Array &values, const Array &centres) const
{
  for (const auto &[images, nodes] :
       {std::pair{&boundary.point_images, &values}, {&boundary.cell_images, &centres}})
    for (const auto &[target, source, anchor, side] : *images)
      for (int c = 0; c < values.n_components && anchor != boundary.no_anchor; ++c)
        (*nodes)(target, c) = 2. * values(anchor, c) - (*nodes)(source, c);
}

template <int dim>
void BoundaryConditions<dim>::clear_where_sloping(const Array &numbers) const
{
  const auto compare = [&](const int point, const int image, const int side) {
    if (!is_one_sided(boundary.sides[side].kind) && fields(point, 0) != fields(image, 0))
      for (int d = 0; d < dim; ++d)
        if (boundary.sides[side].normal[d] != 0.)
          numbers(point, d) = 0.;
  };
  for (const Image &image : boundary.point_images)
    if (image.anchor != boundary.no_anchor)
      compare(image.anchor, image.target, image.side);
  // Beyond 1D, the walls of a general mesh have no images if the law is well-balanced.
  for (const auto &face : boundary.faces)
    if (dim == 1)
      compare(boundary.points[face.point].slot, face.exterior_point, face.side);
}

template <int dim>
void BoundaryConditions<dim>::place_beyond(const Array &numbers, const Array &prescribed,
                                           const int component) const
{
  for (const PrescribedFace<dim> &face : prescribed_faces)
    if (prescribed(face.number, 0) > tuning::least_carrier)
      numbers(face.cells.exterior_cell, 0) = prescribed(face.number, component);
}

template <int dim>
void BoundaryConditions<dim>::continue_sources(const Array &changes) const
{
  for (const auto &[target, source, anchor, side] : boundary.point_images) {
    Components image = changes.read(source);
    add(image, -1., changes.read(anchor));
    if (boundary.sides[side].kind == BoundaryKind::wall)
      image = walls[side]->image(image);
    add(image, 1., changes.read(anchor));
    changes.write(target, image);
  }
}

template <int dim>
void BoundaryConditions<dim>::mirror_cells(const Array &values) const
{
  continue_images(boundary.cell_images, values, nullptr);
}

template <int dim>
void BoundaryConditions<dim>::copy_cells(const Array &values) const
{
  for (const Image &image : boundary.cell_images)
    for (int c = 0; c < values.n_components; ++c)
      values(image.target, c) = values(image.source, c);
}

template <int dim>
void BoundaryConditions<dim>::close_walls(const Array &values) const
{
  for (const int p : wall_points) {
    const auto &point = boundary.points[p];
    walls[point.side]->weigh(&values(point.slot, 0), values.component_stride, 1., 0.);
  }
}

template <int dim>
void BoundaryConditions<dim>::seal_walls(const Array &fluxes) const
{
  for (const auto &face : boundary.faces)
    if (walls[face.side])
      walls[face.side]->weigh(&fluxes(boundary.points[face.point].slot, 0), fluxes.component_stride,
                              0., 1.);
}

template <int dim>
void BoundaryConditions<dim>::hold_discharges(const Array &fluxes, const Array &prescribed) const
{
  // Given fields have no mirror image at a viscous wall, so the limiter may let something through.
  for (std::size_t f = 0; f < boundary.faces.size() && !viscous_images.empty(); ++f)
    if (const auto &face = boundary.faces[f]; is_no_slip(boundary.sides[face.side].kind))
      walls[face.side]->weigh(&fluxes(boundary.points[face.point].slot, 0), fluxes.component_stride,
                              0., 1.);
  for (const PrescribedFace<dim> &face : prescribed_faces)
    if (face.kind == BoundaryKind::discharge)
      fluxes(face.slot, 0) =
          -face.cells.orientation *
          norm(Values<dim>::from([&](const int d) { return prescribed(face.number, 1 + d); }));
}

template <int dim>
void BoundaryConditions<dim>::allow_slopes_at_bent_walls(const Array &values,
                                                         const Array &curvature) const
{
  for (const auto &wall : boundary.bent_faces)
    for (int c = 0; c < values.n_components; ++c) {
      const auto &face = boundary.faces[wall.face];
      curvature(face.inner_cell, c) +=
          (values(face.far_point, c) - values(face.inner_cell, c)) / tuning::extremum_allowance;
    }
}

template <int dim>
void BoundaryConditions<dim>::clear_faces(const Array &numbers) const
{
  for (const auto &face : boundary.faces)
    numbers(boundary.points[face.point].slot, 0) = 0.;
}

template <int dim>
void BoundaryConditions<dim>::clear_walls(const Array &numbers) const
{
  for (const auto &face : boundary.faces)
    if (walls[face.side])
      numbers(boundary.points[face.point].slot, 0) = 0.;
}

template <int dim>
Components BoundaryConditions<dim>::outflow(const Array &fluxes) const
{
  Components sum(fluxes.n_components, 0.);
  for (const auto &face : boundary.faces)
    for (int c = 0; c < fluxes.n_components; ++c)
      sum[c] += face.orientation * face.area * fluxes(boundary.points[face.point].slot, c);
  return sum;
}

template class BoundaryConditions<1>;
template class BoundaryConditions<2>;
template class BoundaryConditions<3>;
} // namespace ActiveFlux::internal
