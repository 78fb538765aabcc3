#include <active_flux/grids/tables/rim.h>

namespace ActiveFlux::internal
{
namespace
{
/// How much a boundary keeps of the one-sided derivative of the normal flux, and whether it damps
/// the normal derivative of the state.
struct Closure
{
  double flux, damping;
};

/// The kink at a hanging face has only second order. In 3D the sensor would take it for trouble in
/// waves that the indicator accepts, so it sees this share, which still shows any jump.
template <int dim>
constexpr double hanging_kink_share = dim == 3 ? 0.25 : 1.;

/// Gives the points the weights of their derivatives.
template <int dim>
class Differences
{
  using Vector = Values<dim>;
  using Ray = typename Skeleton<dim>::Ray;
  using Condition = typename Rim<dim>::Condition;

public:
  Differences(const Skeleton<dim> &skeleton, const Rim<dim> &rim) : skeleton(skeleton), rim(rim) {}

  Table<MidpointColumns<dim>> midpoints() const
  {
    return {skeleton.slots.n_faces(),
            [&](const int f, auto &entries) { entries.push_back(this->midpoint(f)); }};
  }

  typename Table<MidpointColumns<dim>>::Entry midpoint(const int f) const
  {
    using C = MidpointColumns<dim>;
    const auto &face = skeleton.faces[f];
    const int cell = face.cells[0];
    const int side = face.sides[0];
    const bool is_inner = face.outside < 0;
    typename Table<C>::Entry entry = {};
    const auto neighbours = neighbours_of(skeleton, face);
    std::copy(neighbours.begin(), neighbours.end(), entry.slots.begin());
    const auto weights = skeleton.mean_weights(face);
    for (int j = 0; j < n_nodes<dim - 1>; ++j) {
      entry.slots[C::nodes + j] = skeleton.slot_of(cell, side_node(side, j));
      entry.set(C::mean_weights + j * dim, weights[j]);
    }

    const Vector left = skeleton.ray_across(face, 0).to_far;
    const Vector right = is_inner ? skeleton.ray_across(face, 1).to_far : -left;
    auto frame = skeleton.shape(cell).frame(midpoint_node<dim>(side));
    const Vector normal = frame[side / 2] =
        unit(skeleton.shape(cell).area(side, midpoint_node<dim>(side)));
    const Vector2 heights = {-dot(left, normal), dot(right, normal)};
    const Closure closure = is_inner ? Closure{0.5, 0.5} : closure_of(rim.conditions_at(f)[0]);
    const double beyond = is_inner ? 0.5 / heights[1] : 0.;
    const Vector2 flux = {-closure.flux / heights[0], beyond};
    const Vector2 jump = {closure.damping / heights[0], beyond};
    entry.set(C::normal, normal);
    entry.set(C::flux_across, flux);
    entry.set(C::jump_across, jump);
    for (int l = 0; l < dim - 1; ++l) {
      const Vector dual = (1. / determinant(frame)) * cofactor(frame, side_direction(side, l));
      const Vector2 shears = {dot(left, dual), dot(right, dual)};
      entry.set(C::flux_along + l * dim, dual - dot(flux, shears) * normal);
      entry.numbers[C::jump_along + l] = -dot(jump, shears);
    }
    entry.numbers[C::kink_scale] = is_inner ? 2. * std::min(heights[0], heights[1]) : 0.;
    if (face.corner >= 0)
      entry.numbers[C::kink_scale] *= hanging_kink_share<dim>;
    return entry;
  }

  using RayEntry = typename Table<RayColumns<dim>>::Entry;
  using LineEntry = typename Table<LineColumns<dim>>::Entry;

  /// Appends the rays of a vertex or of the midpoint of an edge, and returns the line of that.
  LineEntry corner(const int slot, const bool has_line, std::vector<RayEntry> &entries)
  {
    using C = RayColumns<dim>;
    LineEntry line = {};
    const Vector tangent = has_line ? find_line(slot, line) : Vector::zero();
    const Vector dual = has_line ? (1. / dot(tangent, tangent)) * tangent : Vector::zero();
    const auto across = [&](const Vector &x) { return x - dot(x, dual) * tangent; };
    const auto inverse = [](const Vector &x) { return (1. / dot(x, x)) * x; };

    // The gradient across the line is the least-squares fit to the slopes per length.
    skeleton.rays_at(slot, rays);
    std::array<Vector, dim> moments;
    for (int d = 0; d < dim; ++d) {
      moments[d] = dual[d] * tangent;
      for (const Ray &ray : rays)
        moments[d] += inverse(across(ray.to_far))[d] * across(ray.to_far);
    }

    const std::vector<Condition> &conditions = rim.conditions_at(slot);
    const auto closed = [&](const Vector &weight) {
      Vector result = weight;
      for (const Condition &condition : conditions)
        result +=
            (closure_of(condition).flux - 1.) * dot(condition.normal, weight) * condition.normal;
      return result;
    };
    const auto add = [&](RayEntry entry, const Vector &to_far, const Vector &direction,
                         const double weight) -> RayEntry & {
      entry.set(C::to_far, across(to_far));
      entry.set(C::direction, direction);
      entry.numbers[C::weight] = weight;
      return entries.emplace_back(entry);
    };
    Vector line_weight = dual;
    for (const Ray &ray : rays) {
      const Vector gradient = solve(moments, inverse(across(ray.to_far)));
      RayEntry &entry = add({{ray.middle, ray.far}}, ray.to_far, unit(gradient), norm(gradient));
      entry.set(C::flux_weight, closed(gradient));
      line_weight -= dot(ray.to_far, dual) * gradient;
      if constexpr (dim == 3)
        entry.numbers[C::shear] = dot(ray.to_far, dual);
    }
    // Along a ray to the outside the state is constant, so its residual is the inward derivative.
    for (const Condition &condition : conditions)
      if (const double damping = closure_of(condition).damping; damping > 0.)
        add({{slot, slot}}, condition.normal, condition.normal, damping);
    line.set(LineColumns<dim>::flux_weight, closed(line_weight));
    return line;
  }

  /// The slots of the FaceColumns.
  static std::array<int, 4> neighbours_of(const Skeleton<dim> &skeleton,
                                          const typename Skeleton<dim>::Face &face)
  {
    const auto far = [&](const int which) {
      return skeleton.slot_of(face.cells[which], midpoint_node<dim>(face.sides[which] ^ 1));
    };
    const bool is_inner = face.outside < 0;
    return {skeleton.cell_slot(face.cells[0]),
            is_inner ? skeleton.cell_slot(face.cells[1]) : skeleton.exterior_cell(face.outside),
            far(0), is_inner ? far(1) : skeleton.exterior_point(face.outside)};
  }

private:
  /// A plane wall and an outflow have the effect of the halo of a box. On the axis, the flux over
  /// the radius is its derivative (l'Hôpital).
  Closure closure_of(const Condition &condition) const
  {
    if (condition.is_axis)
      return {1. + radial_power(skeleton.geometry), 1.};
    return {condition.kind == BoundaryKind::outflow ? 0. : 1.,
            is_one_sided(condition.kind) || condition.is_bent ? 0. : 1.};
  }

  /// Sets the ends of the line, and returns its tangent.
  Vector find_line(const int slot, LineEntry &line)
  {
    skeleton.cells_at(slot, cells);
    const auto [cell, node] = cells[0];
    int d = 0;
    while (d + 1 < dim && node_offset(node, d) != 0)
      ++d;
    line.slots = {skeleton.slot_of(cell, node - node_stride(d)),
                  skeleton.slot_of(cell, node + node_stride(d))};
    return skeleton.shape(cell).tangent(node, d);
  }

  const Skeleton<dim> &skeleton;
  const Rim<dim> &rim;
  std::vector<Ray> rays;
  std::vector<typename Skeleton<dim>::AdjacentCell> cells;
};

template <int dim>
void add_rays(Differences<dim> &differences, Stencils<dim> &stencils)
{
  using C = RayColumns<dim>;
  using Entry = typename Table<C>::Entry;
  const auto blank = [](const Entry &last) {
    Entry entry = {{last.slots[C::far], last.slots[C::far]}};
    entry.set(C::direction, Values<dim>::unit(0));
    return entry;
  };
  for (int group = 1; group < dim; ++group) {
    const SlotGroup points = stencils.slots.points[group];
    const bool has_lines = group + 1 < dim;
    std::vector<typename Differences<dim>::LineEntry> lines(has_lines ? points.length : 0);
    const auto list = [&](const int p, std::vector<Entry> &entries) {
      const auto line = differences.corner(points.first + p, has_lines, entries);
      if (has_lines)
        lines[p] = line;
    };
    stencils.rays[group] = {points.length, list, blank};
    if (has_lines)
      stencils.lines = {points.length,
                        [&](const int p, auto &entries) { entries.push_back(lines[p]); }};
  }
}

template <int dim>
Table<FaceColumns<dim>> face_table(const Skeleton<dim> &skeleton)
{
  using C = FaceColumns<dim>;
  return {skeleton.slots.n_faces(), [&](const int f, auto &entries) {
            const auto &face = skeleton.faces[f];
            const double volume =
                std::min(skeleton.mesh.cells[face.cells[0]].volume,
                         skeleton.mesh.cells[face.cells[face.outside < 0 ? 1 : 0]].volume);
            auto &entry = entries.emplace_back();
            entry.slots = Differences<dim>::neighbours_of(skeleton, face);
            entry.set(C::normal, face.normal);
            entry.numbers[C::depth] =
                face.area > 0. ? volume / face.area : norm(skeleton.ray_across(face, 0).to_far);
          }};
}

/// `weights(cell)` gives the numbers. The items include the padding after the cells of this rank.
template <int dim, class Weights>
Table<NodeColumns<dim>> cell_table(const Skeleton<dim> &skeleton, const int n_items,
                                   const Weights &weights)
{
  const int n_owned = skeleton.slots.n_cells;
  const auto n_cells = static_cast<int>(skeleton.mesh.cells.size());
  return {n_items, [&](const int item, auto &entries) {
            const int cell = std::min(
                item < padded(n_owned) ? item : item - padded(n_owned) + n_owned, n_cells - 1);
            auto &entry = entries.emplace_back();
            for (int node = 0; node < n_nodes<dim>; ++node)
              entry.slots[node] = skeleton.slot_of(cell, node);
            entry.numbers = weights(skeleton.mesh.cells[cell]);
          }};
}

template <int dim>
Table<SideColumns<dim>> side_table(const Skeleton<dim> &skeleton)
{
  using C = SideColumns<dim>;
  using Entry = typename Table<C>::Entry;
  const auto list = [&](const int cell, std::vector<Entry> &entries) {
    for (int side = 0; side < 2 * dim; ++side)
      for (const int f : skeleton.faces_of(cell, side))
        if (f >= 0) {
          const auto &face = skeleton.faces[f];
          const bool is_left = face.cells[0] == cell && face.sides[0] == side;
          const int neighbour = face.outside >= 0 ? skeleton.exterior_cell(face.outside)
                                                  : skeleton.cell_slot(face.cells[is_left ? 1 : 0]);
          const double sign = is_left ? 1. : -1.;
          Entry &entry = entries.emplace_back(Entry{{f, neighbour}});
          entry.set(C::normal, sign * face.normal);
          entry.numbers[C::weight] = sign * face.area / skeleton.layout.volumes[cell];
        }
  };
  const auto blank = [](Entry entry) {
    entry.numbers[C::weight] = 0.;
    return entry;
  };
  return {skeleton.slots.n_cells, list, blank};
}

template <int dim>
Table<AdjacentColumns> adjacent_table(const Skeleton<dim> &skeleton)
{
  using Entry = Table<AdjacentColumns>::Entry;
  const int first = padded(skeleton.slots.n_faces());
  std::vector<typename Skeleton<dim>::AdjacentCell> cells;
  const auto list = [&](const int p, std::vector<Entry> &entries) {
    skeleton.cells_at(first + p, cells);
    for (const auto &adjacent : cells)
      entries.push_back(
          {{skeleton.cell_slot(adjacent.cell)}, {1. / static_cast<double>(cells.size())}});
  };
  return {skeleton.slots.end_of_points() - first, list,
          [](const Entry &last) { return Entry{last.slots}; }};
}

template <int dim>
void add_radial_weights(const Skeleton<dim> &skeleton, Stencils<dim> &stencils)
{
  const double power = radial_power(skeleton.geometry);
  stencils.spreading.assign(padded(skeleton.slots.end_of_points()), 0.);
  for (int slot = 0; slot < skeleton.slots.end_of_points(); ++slot)
    stencils.spreading[slot] = quotient_or(power, skeleton.positions[slot][0], 0.);
  for (int k = 0; k < static_cast<int>(skeleton.mesh.cells.size()); ++k)
    for (int node = 0; node < n_nodes<dim>; ++node)
      if (const int slot = skeleton.slot_of(k, node);
          slot < skeleton.slots.end_of_points() && skeleton.shape(k).is_on_axis(node))
        stencils.spreading[slot] = 0.;
  stencils.hoops = cell_table(skeleton, skeleton.slots.n_cells, [&](const auto &cell) {
    return cell.shape.moments(
        [&](const double r) { return power / r * revolved(skeleton.geometry, r) / cell.volume; });
  });
}
} // namespace

template <int dim>
Stencils<dim> make_stencils(const Skeleton<dim> &skeleton, const Rim<dim> &rim,
                            const Derivatives derivatives)
{
  Differences<dim> differences(skeleton, rim);
  Stencils<dim> stencils;
  stencils.slots = skeleton.slots;
  stencils.faces = face_table(skeleton);
  stencils.midpoints = differences.midpoints();
  stencils.cells = cell_table(skeleton, skeleton.slots.n_inner_cells, [](const auto &cell) {
    auto weights = cell.weights;
    for (int node = 0; node < n_nodes<dim>; ++node)
      if (node != centre_node<dim>)
        weights[node] /= cell.weights[centre_node<dim>];
    return weights;
  });
  stencils.sides = side_table(skeleton);
  stencils.adjacent_cells = adjacent_table(skeleton);
  if (derivatives == Derivatives::along_rays)
    add_rays(differences, stencils);
  else if constexpr (dim == 2)
    add_fixpoint_stencils(skeleton, rim, stencils);
  if (skeleton.geometry != Geometry::planar)
    add_radial_weights(skeleton, stencils);
  return stencils;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Stencils<dim> make_stencils(const Skeleton<dim> &, const Rim<dim> &, Derivatives);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
