#include <active_flux/schemes/mesh/boundary.h>

namespace ActiveFlux::internal
{
MeshBoundary::MeshBoundary(const Problem<2> &problem, const Skeleton &skeleton, Workspace &work)
    : problem(problem), work(work)
{
  const std::vector<Component> components = components_of(problem.law.conserved_variables(), 2);
  for (int c = 0; c < work.n_components; ++c)
    if (components[c].direction == 0)
      vectors.push_back(c);

  for (int slot = 0; slot < skeleton.slots.end_of_points(); ++slot)
    for (const Skeleton::Condition &condition : skeleton.conditions_at(slot)) {
      const Point point = {slot, condition, prescribed_positions.size()};
      if (condition.kind == BoundaryKind::prescribed) {
        prescribed_points.push_back(point);
        prescribed_positions.push_back({skeleton.positions[slot][0], skeleton.positions[slot][1]});
      } else if (condition.kind == BoundaryKind::wall) {
        wall_points.push_back(point);
      }
      if (slot < skeleton.slots.n_faces) {
        const Skeleton::Face &face = skeleton.faces[slot];
        faces.push_back({point, skeleton.area(face), skeleton.cell_slot(face.cells[0]),
                         skeleton.spoke_across(face, 0).far, skeleton.exterior_cell(face.outside),
                         skeleton.exterior_point(face.outside)});
        work.exterior_cells.emplace_back(faces.back().exterior_cell, faces.back().cell);
      }
    }
}

Components MeshBoundary::read(const double *values, const int slot) const
{
  return problem.layout.read(values, {std::size_t(slot), std::size_t(work.stride)});
}

void MeshBoundary::write(double *values, const int slot, const Components &q) const
{
  problem.layout.write(values, {std::size_t(slot), std::size_t(work.stride)}, q);
}

Components MeshBoundary::mirrored(Components q, const Skeleton::Condition &wall) const
{
  if (wall.kind != BoundaryKind::wall)
    return q;
  q[0] *= wall.parity;
  for (const int c : vectors) {
    const double normal_part = dot(wall.normal, {q[c], q[c + 1]});
    for (const int d : {0, 1})
      q[c + d] -= 2. * normal_part * wall.normal[d];
  }
  return q;
}

void MeshBoundary::fill_exterior(const std::vector<Components> &prescribed) const
{
  for (const Face &face : faces) {
    const auto beyond = [&](const int slot) {
      return face.midpoint.condition.kind == BoundaryKind::prescribed
                 ? prescribed[face.midpoint.number]
                 : mirrored(read(work.old_values, slot), face.midpoint.condition);
    };
    const Components average = beyond(face.cell);
    write(work.old_values, face.exterior_cell, average);
    write(work.old_values, face.exterior_cell + work.stencils.slots.to_centre, average);
    write(work.old_values, face.exterior_point, beyond(face.far_point));
  }
}

void MeshBoundary::impose(double *values, const std::vector<Components> &prescribed,
                          const Limits &limits) const
{
  for (const auto &[slot, condition, number] : prescribed_points)
    write(values, slot,
          problem.kernel.impose(read(values, slot), prescribed[number],
                                {condition.normal[0], condition.normal[1]}, limits));
}

void MeshBoundary::mix_with_image(double *values, const Point &point, const double sign) const
{
  const Components q = read(values, point.slot);
  Components mean;
  add(mean, 0.5, q);
  add(mean, 0.5 * sign, mirrored(q, point.condition));
  write(values, point.slot, mean);
}

void MeshBoundary::close_walls(double *values) const
{
  for (const Point &point : wall_points)
    mix_with_image(values, point, 1.);
}

void MeshBoundary::seal_walls() const
{
  for (const Face &face : faces)
    if (face.midpoint.condition.kind == BoundaryKind::wall)
      mix_with_image(work.fluxes.data(), face.midpoint, -1.);
}

Components MeshBoundary::outflow() const
{
  Components sum(work.n_components, 0.);
  for (const Face &face : faces)
    add(sum, face.area, read(work.fluxes.data(), face.midpoint.slot));
  return sum;
}
} // namespace ActiveFlux::internal
