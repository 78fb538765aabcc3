#include <active_flux/discretization/hanging.h>
#include <active_flux/grids/tables/interleaved.h>
#include <active_flux/grids/tables/tables.h>

namespace ActiveFlux::internal
{
namespace
{
/// Where a bent wall has a hanging edge, its points would let a gas at rest start to move. So the
/// midpoint of such a face hangs too: in no direction on a coarser face, but on its own edges.
template <int dim, class Hanging, class Faces>
void hang_wall_faces(const Faces &bent_faces, const int n_slots, std::vector<Hanging> &hanging)
{
  std::vector<bool> is_hanging(n_slots, false);
  for (const Hanging &point : hanging)
    is_hanging[point.target] = true;
  for (const auto &face : bent_faces)
    if (std::any_of(face.nodes.begin(), face.nodes.end(),
                    [&](int slot) { return is_hanging[slot]; }))
      hanging.push_back({face.nodes[centre_node<dim - 1>], 0, face.nodes});
}

/// `value(i)` is that at a master of the point.
template <int dim, class Function>
double value_of_hanging(const int n_directions, const Function &value)
{
  if (dim < 3 || n_directions > 0)
    return hanging_value<dim>(n_directions, value);
  const double edges = 0.25 * ((value(1) + value(7)) + (value(3) + value(5)));
  return edges + (edges - 0.25 * ((value(0) + value(8)) + (value(2) + value(6))));
}
} // namespace

template <int dim>
Tables<dim>::Tables(const Layout<dim> &layout, const Boundaries<dim> &boundaries,
                    const typename Rim<dim>::WallSign &wall_sign, const Derivatives derivatives,
                    const Walls walls)
    : GridStorage<dim>(layout), ghost_points(layout)
{
  std::optional<Skeleton<dim>> skeleton;
  this->ranks().together([&] {
    skeleton.emplace(layout);
    const Rim<dim> rim(*skeleton, boundaries, wall_sign, dim > 1 && walls == Walls::sloping);
    stencils = make_stencils(*skeleton, rim, derivatives);
    list_boundary(*skeleton, rim);
  });
  hanging = skeleton->hanging;
  if (this->ranks().any(!hanging.empty()))
    means.emplace(*skeleton, stencils);
  hang_wall_faces<dim>(boundary.bent_faces, skeleton->slots.end_of_points(), hanging);
  list_places(*skeleton);
  list_ghosts(*skeleton);
}

template <int dim>
Array Tables<dim>::allocate(typename Base::Places /*places*/, const int n_components)
{
  const std::ptrdiff_t width = state_width(n_components);
  return {this->buffers.emplace_back(width * padded(stencils.slots.size)).data(), width, 1,
          n_components};
}

template <int dim>
Array Tables<dim>::centres_of(const Array &values) const
{
  return values.from(stencils.slots.to_centre);
}

template <int dim>
auto Tables<dim>::slots_of_cell(const std::size_t cell) const -> typename Base::CellSlots
{
  const auto row = stencils.cells.template view<double>(static_cast<int>(cell));
  typename Base::CellSlots slots;
  for (int node = 0; node < n_nodes<dim>; ++node)
    slots[node] = static_cast<int>(row.at(node).slot(0));
  slots[centre_node<dim>] -= stencils.slots.to_centre;
  return slots;
}

template <int dim>
auto Tables<dim>::faces_of(const std::size_t cell, const int side) const
    -> std::vector<typename Base::CellFace>
{
  using C = SideColumns<dim>;
  const auto &links = layout.topology->mesh.cells[cell].links;
  std::vector<typename Base::CellFace> faces;
  for (int s = 0, entry = 0; s <= side; ++s)
    for (int n = links[s].kind == Link::finer ? 1 << (dim - 1) : 1; n > 0; --n, ++entry)
      if (s == side) {
        const auto row = stencils.sides.template view<double>(static_cast<int>(cell), entry);
        faces.push_back({static_cast<int>(row.at(C::face).slot(0)),
                         row.number(C::weight) * layout.volumes[cell]});
      }
  return faces;
}

template <int dim>
void Tables<dim>::equalise_copies(double *state)
{
  ghost_points.fetch(state);
  for (const auto &[copy, original] : copies)
    for (int c = 0; c < layout.n_components; ++c)
      state[layout.point(copy)[c]] = ghost_points(original, c);
}

// The weights are those of the element. AffineConstraints would sum them in the order of the
// numbers of the unknowns, which depends on the ranks.
template <int dim>
void Tables<dim>::constrain(const Array &values, const typename Base::Background &background) const
{
  if (dim == 1)
    return;
  fetch_masters.update(values, values);
  std::array<Components, n_nodes<dim - 1>> at_rest;
  for (const auto &point : hanging) {
    const int n = point.n_directions;
    for (int c = 0; c < values.n_components; ++c)
      values(point.target, c) =
          value_of_hanging<dim>(n, [&](const int i) { return values(point.masters[i], c); });
    if (background) {
      const int n_masters = std::min(n == 1 ? n_nodes<1> : n_nodes<2>, n_nodes<dim - 1>);
      std::transform(point.masters.begin(), point.masters.begin() + n_masters, at_rest.begin(),
                     background);
      const Components here = background(point.target);
      for (int c = 0; c < values.n_components; ++c)
        values(point.target, c) +=
            here[c] - value_of_hanging<dim>(n, [&](const int i) { return at_rest[i][c]; });
    }
  }
}

template <int dim>
void Tables<dim>::list_places(const Skeleton<dim> &skeleton)
{
  const Slots<dim> &slots = skeleton.slots;
  for (int p = 0; p < static_cast<int>(layout.n_points()); ++p) {
    this->extend(this->own_points, skeleton.point_slots[p], p);
    if (skeleton.originals[p] != p)
      copies.emplace_back(p, skeleton.originals[p]);
  }
  if (slots.n_cells > 0)
    this->own_cells = {{slots.first_cell, slots.n_cells, layout.n_points()}};
  for (const auto &[first, length] : slots.points)
    this->cover(first, length, true);
  this->cover(slots.first_cell, slots.n_cells, false);
  this->n_point_slots = padded(slots.end_of_points());

  for (int d = 0; d < dim; ++d) {
    coordinates[d].resize(slots.first_cell + padded(slots.n_cells));
    for (int slot = 0; slot < slots.end_of_points(); ++slot)
      coordinates[d][slot] = skeleton.positions[slot][d];
    for (int k = 0; k < slots.n_cells; ++k)
      coordinates[d][slots.first_cell + k] = layout.centres[k][d];
  }
}

template <int dim>
void Tables<dim>::list_ghosts(const Skeleton<dim> &skeleton)
{
  const Slots<dim> &slots = skeleton.slots;
  const std::size_t n_points = layout.n_points();
  std::vector<bool> is_filled(slots.first_cell, false);
  std::vector<bool> is_master(slots.first_cell, false);
  for (std::size_t p = 0; p < n_points; ++p)
    is_filled[skeleton.point_slots[p]] = true;
  for (const auto &point : hanging)
    for (const int master : point.masters)
      is_master[master] = true;

  std::vector<GhostExchange::Ghost> points;
  std::vector<GhostExchange::Ghost> masters;
  std::vector<GhostExchange::Ghost> cells;
  for (std::size_t g = 0; g < layout.topology->ghost_points.size(); ++g)
    if (const int slot = skeleton.point_slots[n_points + g]; !is_filled[slot]) {
      is_filled[slot] = true;
      points.push_back({layout.topology->ghost_points.places[g], slot});
      if (is_master[slot] && slot >= slots.end_of_points())
        masters.push_back(points.back());
    }
  for (const std::size_t place : layout.topology->ghost_cells.places)
    cells.push_back({place, skeleton.cell_slot(slots.n_cells + static_cast<int>(cells.size()))});

  const auto slot_of = [&](const std::size_t place) {
    return place < n_points ? skeleton.point_slots[place]
                            : skeleton.cell_slot(static_cast<int>(place - n_points));
  };
  this->point_halo.exchange = this->connect(points, slot_of);
  this->cell_halo.exchange = this->connect(cells, slot_of);
  fetch_masters = this->connect(masters, slot_of);
}

template <int dim>
void Tables<dim>::list_boundary(const Skeleton<dim> &skeleton, const Rim<dim> &rim)
{
  for (int slot = 0; slot < skeleton.slots.end_of_points(); ++slot)
    for (const auto &condition : rim.conditions_at(slot)) {
      if (condition.is_bent)
        boundary.bent_points.push_back(static_cast<int>(boundary.points.size()));
      boundary.points.push_back(
          {slot, static_cast<int>(boundary.sides.size()), skeleton.positions[slot]});
      boundary.sides.push_back({condition.kind, condition.normal, condition.id});
      if (slot < skeleton.slots.n_faces())
        list_face(skeleton, rim, slot);
    }
}

template <int dim>
void Tables<dim>::list_face(const Skeleton<dim> &skeleton, const Rim<dim> &rim, const int f)
{
  const auto &face = skeleton.faces[f];
  const int cell = skeleton.cell_slot(face.cells[0]);
  const bool is_bent_wall = rim.conditions_at(f)[0].is_bent;
  // A flux takes the mean normal of its face, or a uniform pressure would push the cell.
  if (is_bent_wall || boundary.sides.back().kind != BoundaryKind::wall) {
    boundary.sides.push_back(boundary.sides.back());
    boundary.sides.back().normal = face.normal;
  }
  if (is_bent_wall) {
    auto &wall = boundary.bent_faces.emplace_back();
    wall.face = static_cast<int>(boundary.faces.size());
    wall.weights = skeleton.mean_weights(face);
    for (int j = 0; j < n_nodes<dim - 1>; ++j)
      wall.nodes[j] = skeleton.slot_of(face.cells[0], side_node(face.sides[0], j));
  }
  const int side = static_cast<int>(boundary.sides.size()) - 1;
  const int far_point = skeleton.ray_across(face, 0).far;
  const int exterior_cell = skeleton.exterior_cell(face.outside);
  const int exterior_point = skeleton.exterior_point(face.outside);
  boundary.faces.push_back({static_cast<int>(boundary.points.size()) - 1, side, cell, far_point,
                            exterior_cell, exterior_point, 1., face.area,
                            face.area / layout.volumes[face.cells[0]]});
  // The derivatives at the boundary are one-sided, so no slope needs to be continued.
  boundary.cell_images.push_back({exterior_cell, cell, boundary.no_anchor, side});
  boundary.point_images.push_back({exterior_point, far_point, boundary.no_anchor, side});
}

template class Tables<1>;
template class Tables<2>;
template class Tables<3>;
} // namespace ActiveFlux::internal
