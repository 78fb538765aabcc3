#include <active_flux/grids/tables/interleaved.h>
#include <active_flux/grids/tables/tables.h>
#include <active_flux/numerics/parabola.h>

namespace ActiveFlux::internal
{
Tables::Tables(const Layout<2> &layout, const Boundaries<2> &boundaries,
               const Skeleton::WallSign &wall_sign, const Derivatives derivatives)
    : GridStorage<2>(layout), ghost_points(layout)
{
  std::optional<Skeleton> skeleton;
  ranks().together([&] {
    skeleton.emplace(layout, boundaries, wall_sign);
    stencils = make_stencils(*skeleton, derivatives);
    list_boundary(*skeleton);
  });
  hanging = skeleton->hanging;
  list_places(*skeleton);
  list_ghosts(*skeleton);
}

Array Tables::allocate(Places /*places*/, const int n_components)
{
  const std::ptrdiff_t width = state_width(n_components);
  return {buffers.emplace_back(width * padded(stencils.slots.size)).data(), width, 1, n_components};
}

Array Tables::centres_of(const Array &values) const
{
  return values.from(stencils.slots.to_centre);
}

void Tables::equalise_copies(double *state)
{
  ghost_points.fetch(state);
  for (const auto &[copy, original] : copies)
    for (int c = 0; c < layout.n_components; ++c)
      state[layout.point(copy)[c]] = ghost_points(original, c);
}

// The weights are those of the element. AffineConstraints would sum them in the order of the
// numbers of the unknowns, which depends on the ranks.
void Tables::constrain(const Array &values) const
{
  fetch_masters.update(values, values);
  for (const auto &[target, near, middle, far] : hanging)
    for (int c = 0; c < values.n_components; ++c)
      values(target, c) = Parabola<double, double>::interpolating(
          values(near, c), values(middle, c), values(far, c))(0.25);
}

void Tables::list_places(const Skeleton &skeleton)
{
  const Slots &slots = skeleton.slots;
  for (int p = 0; p < static_cast<int>(layout.n_points()); ++p) {
    extend(own_points, skeleton.point_slots[p], p);
    if (skeleton.originals[p] != p)
      copies.emplace_back(p, skeleton.originals[p]);
  }
  if (slots.n_cells > 0)
    own_cells = {{slots.first_cell, slots.n_cells, layout.n_points()}};
  cover(0, slots.n_faces, true);
  cover(slots.first_vertex, slots.n_vertices, true);
  cover(slots.first_cell, slots.n_cells, false);
  n_point_slots = padded(slots.end_of_points());

  for (const int d : {0, 1}) {
    coordinates[d].resize(slots.first_cell + padded(slots.n_cells));
    for (int slot = 0; slot < slots.end_of_points(); ++slot)
      coordinates[d][slot] = skeleton.positions[slot][d];
    for (int k = 0; k < slots.n_cells; ++k)
      coordinates[d][slots.first_cell + k] = layout.centres[k][d];
  }
}

void Tables::list_ghosts(const Skeleton &skeleton)
{
  const Slots &slots = skeleton.slots;
  const QuadMesh &mesh = skeleton.mesh;
  const std::size_t n_points = layout.n_points();
  std::vector<bool> is_filled(slots.first_cell, false);
  std::vector<bool> is_master(slots.first_cell, false);
  for (std::size_t p = 0; p < n_points; ++p)
    is_filled[skeleton.point_slots[p]] = true;
  for (const Skeleton::Hanging &point : hanging)
    is_master[point.far] = true;

  std::vector<GhostExchange::Ghost> points;
  std::vector<GhostExchange::Ghost> masters;
  std::vector<GhostExchange::Ghost> cells;
  for (std::size_t g = 0; g < mesh.ghost_points.size(); ++g)
    if (const int slot = skeleton.point_slots[n_points + g]; !is_filled[slot]) {
      is_filled[slot] = true;
      points.push_back({mesh.ghost_points[g], slot});
      if (is_master[slot] && slot >= slots.end_of_points())
        masters.push_back(points.back());
    }
  for (const std::size_t place : mesh.ghost_cells)
    cells.push_back({place, skeleton.cell_slot(slots.n_cells + static_cast<int>(cells.size()))});

  const auto slot_of = [&](const std::size_t place) {
    return place < n_points ? skeleton.point_slots[place]
                            : skeleton.cell_slot(static_cast<int>(place - n_points));
  };
  point_halo.exchange = connect(points, slot_of);
  cell_halo.exchange = connect(cells, slot_of);
  fetch_masters = connect(masters, slot_of);
}

void Tables::list_boundary(const Skeleton &skeleton)
{
  for (int slot = 0; slot < skeleton.slots.end_of_points(); ++slot)
    for (const Skeleton::Condition &condition : skeleton.conditions_at(slot)) {
      const auto side = static_cast<int>(boundary.sides.size());
      const Vector2 &x = skeleton.positions[slot];
      if (slot < skeleton.slots.n_faces) {
        const Skeleton::Face &face = skeleton.faces[slot];
        const int cell = skeleton.cell_slot(face.cells[0]);
        const int far_point = skeleton.ray_across(face, 0).far;
        const int exterior_cell = skeleton.exterior_cell(face.outside);
        const int exterior_point = skeleton.exterior_point(face.outside);
        boundary.faces.push_back({static_cast<int>(boundary.points.size()), cell, exterior_cell,
                                  exterior_point, 1., skeleton.area(face)});
        // The derivatives at the boundary are one-sided, so no slope needs to be continued.
        boundary.cell_images.push_back({exterior_cell, cell, boundary.no_anchor, side});
        boundary.point_images.push_back({exterior_point, far_point, boundary.no_anchor, side});
      }
      boundary.sides.push_back({condition.kind, condition.normal, condition.id});
      boundary.points.push_back({slot, side, {x[0], x[1]}});
    }
}
} // namespace ActiveFlux::internal
