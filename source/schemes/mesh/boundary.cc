#include <active_flux/schemes/mesh/boundary.h>

namespace ActiveFlux::internal
{
MeshBoundary::MeshBoundary(const Problem<2> &problem, const Skeleton &skeleton, Workspace &work)
    : problem(problem), work(work)
{
  for (const Component &component : components_of(problem.law.conserved_variables(), 2))
    directions.push_back(component.direction);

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
  return problem.layout.read(values, {work.entry(slot), 1});
}

void MeshBoundary::write(double *values, const int slot, const Components &q) const
{
  problem.layout.write(values, {work.entry(slot), 1}, q);
}

void MeshBoundary::weigh(double *values, const int slot, const Skeleton::Condition &wall,
                         const double even, const double odd) const
{
  double *q = values + work.entry(slot);
  for (int c = 0; c < work.n_components; ++c)
    if (directions[c] < 0) {
      q[c] *= wall.parity < 0. ? odd : even;
    } else if (directions[c] == 0) {
      const double normal_part = dot(wall.normal, {q[c], q[c + 1]});
      for (const int d : {0, 1})
        q[c + d] = even * q[c + d] + (odd - even) * normal_part * wall.normal[d];
    }
}

void MeshBoundary::fill_exterior(const std::vector<Components> &prescribed) const
{
  double *values = work.old_values;
  for (const Face &face : faces) {
    const Skeleton::Condition &condition = face.midpoint.condition;
    const auto continue_to = [&](const int outside, const int inside) {
      for (int c = 0; c < work.n_components; ++c)
        values[work.entry(outside, c)] = condition.kind == BoundaryKind::prescribed
                                             ? prescribed[face.midpoint.number][c]
                                             : values[work.entry(inside, c)];
      if (condition.kind == BoundaryKind::wall)
        weigh(values, outside, condition, 1., -1.);
    };
    continue_to(face.exterior_cell, face.cell);
    continue_to(face.exterior_cell + work.stencils.slots.to_centre, face.cell);
    continue_to(face.exterior_point, face.far_point);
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

void MeshBoundary::close_walls(double *values) const
{
  for (const Point &point : wall_points)
    weigh(values, point.slot, point.condition, 1., 0.);
}

void MeshBoundary::seal_walls() const
{
  for (const Face &face : faces)
    if (face.midpoint.condition.kind == BoundaryKind::wall)
      weigh(work.fluxes.data(), face.midpoint.slot, face.midpoint.condition, 0., 1.);
}

Components MeshBoundary::outflow() const
{
  Components sum(work.n_components, 0.);
  for (const Face &face : faces)
    add(sum, face.area, read(work.fluxes.data(), face.midpoint.slot));
  return sum;
}
} // namespace ActiveFlux::internal
