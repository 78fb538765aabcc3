#include <active_flux/diffusion/no_slip_walls.h>

namespace ActiveFlux::internal
{
namespace
{
/// The normals of the walls at a point. Sides with similar normals are one wall.
template <int dim, class Patches>
std::vector<Values<dim>> wall_normals(const Patches &patches)
{
  std::vector<Values<dim>> sums;
  for (const auto &patch : patches) {
    const auto same = std::find_if(sums.begin(), sums.end(), [&](const Values<dim> &sum) {
      return dot(unit(sum), patch.normal) >= smooth_cosine;
    });
    if (same == sums.end())
      sums.push_back(patch.normal);
    else
      *same += patch.normal;
  }
  std::transform(sums.begin(), sums.end(), sums.begin(), unit<dim>);
  return sums;
}

/// The part of a velocity that runs along all of these walls.
template <int dim>
Values<dim> along_walls(const Values<dim> &velocity, const std::vector<Values<dim>> &normals)
{
  std::vector<Values<dim>> basis;
  const auto rest_of = [&](const Values<dim> &v) {
    return std::accumulate(basis.begin(), basis.end(), v, without<dim>);
  };
  for (const Values<dim> &normal : normals)
    if (norm(rest_of(normal)) > 1e-6)
      basis.push_back(unit(rest_of(normal)));
  return basis.size() == dim ? Values<dim>::zero() : rest_of(velocity);
}

template <int dim>
Values<dim> momentum_in(const Array &values, const int slot)
{
  return Values<dim>::from([&](const int d) { return values(slot, 1 + d); });
}

[[noreturn]] void refuse_wall_data(const std::string &cause, const std::string &name,
                                   const double time)
{
  if (time > 0.)
    throw RunError(text("at t = ", time, ", Boundary/", name, ' ', cause));
  throw InputError(cause, "Boundary/" + name);
}
} // namespace

template <int dim>
NoSlipWalls<dim>::NoSlipWalls(const DiffusionSpace<dim> &space, const ConservationLaw<dim> &law,
                              const Boundaries<dim> &boundaries,
                              const typename DiffusionKernel<dim>::Traits &traits,
                              const double heat_capacity)
    : space(space), law(law), boundaries(boundaries), n_momenta(traits.n_momenta),
      energy(traits.limited_component), heat_capacity(heat_capacity), corners(space.cells)
{
  std::map<int, std::vector<Patch>> at_slot;
  space.cells.for_each([&](const NearCell<dim> &cell) {
    for (int s = 0; s < 2 * dim; ++s)
      for (int j = 0; j < n_nodes<dim - 1> && is_wall(cell.sides[s].kind); ++j) {
        const int node = side_node(s, j);
        at_slot[cell.slots[node]].push_back(
            {cell.sides[s].id.value_or(0), cell.sides[s].kind,
             to_position(cell.shape.origin + cell.shape.nodes[node]),
             unit(cell.shape.area(s, node)), node == midpoint_node<dim>(s)});
      }
  });
  for (auto &[slot, sides] : at_slot)
    if (std::any_of(sides.begin(), sides.end(),
                    [](const Patch &p) { return is_no_slip(p.kind); })) {
      points.push_back({slot, wall_normals<dim>(sides), Values<dim>::zero(), {}});
      patches.push_back(std::move(sides));
    }
  exist = space.grid.ranks().any(!points.empty());
  if (!exist || !space.has_hanging_nodes())
    return;
  changes = space.grid.allocate(GridStorage<dim>::Places::all, traits.n_components);
  for (const auto &hanging : space.tables->interpolations)
    followers.insert(hanging.target);
  for (const Point &point : points)
    followers.erase(point.slot);
}

// Where walls meet, the point takes the mean of their data.
template <int dim>
void NoSlipWalls<dim>::evaluate(Point &point, const std::vector<Patch> &sides,
                                const double time) const
{
  constexpr double largest_sine = 0.1; // Polygons and rounded coordinates miss a curve by less.
  Values<dim> velocity = Values<dim>::zero();
  double temperature = 0., n_moving = 0., n_isothermal = 0.;
  for (const auto &[id, kind, x, normal, is_midpoint] : sides) {
    if (is_no_slip(kind) && boundaries.wall_velocity) {
      const auto v = to_values<dim>(boundaries.wall_velocity(id, x, time));
      if (!is_finite(v))
        refuse_wall_data("is not finite at " + describe(x), "Wall velocity", time);
      if (is_midpoint && std::abs(dot(v, normal)) > largest_sine * norm(v))
        refuse_wall_data(text("points through the wall ", id, " at ", describe(x),
                              "; a wall can only slide along itself"),
                         "Wall velocity", time);
      velocity += v;
      ++n_moving;
    }
    if (kind == BoundaryKind::isothermal_wall) {
      const double value = boundaries.wall_temperature(id, x, time);
      if (!(value > 0. && value < infinity))
        refuse_wall_data(text("must be positive, but is ", value, " at ", describe(x)),
                         "Wall temperature", time);
      temperature += value;
      ++n_isothermal;
    }
  }
  if (n_moving > 0.)
    point.velocity = along_walls((1. / n_moving) * velocity, point.normals);
  if (n_isothermal > 0.)
    point.energy = heat_capacity * (temperature / n_isothermal);
}

template <int dim>
void NoSlipWalls<dim>::set_time(const double time)
{
  if (!exist || known_time == time || (known_time && boundaries.is_steady))
    return;
  space.grid.ranks().together([&] {
    for (std::size_t p = 0; p < points.size(); ++p)
      evaluate(points[p], patches[p], time);
  });
  known_time = time;
}

// The force of a wall works only as far as the wall moves. That is linear in the state, as the
// stages of a Runge-Kutta method need it to be.
template <int dim>
void NoSlipWalls<dim>::stop(const Array &values, const Point &point, const bool keeps_heat) const
{
  const auto &[slot, normals, velocity, heat] = point;
  const double density = values(slot, 0);
  double work = 0.;
  for (int d = 0; d < n_momenta; ++d) {
    const double v = d < dim ? velocity[d] : 0.;
    const double momentum = std::exchange(values(slot, 1 + d), density * v);
    work += (density * v - momentum) * (keeps_heat ? 0.5 * (v + momentum / density) : v);
  }
  if (energy > 0)
    values(slot, energy) =
        heat ? density * (*heat + 0.5 * dot(velocity, velocity)) : values(slot, energy) + work;
}

template <int dim>
void NoSlipWalls<dim>::change_points(const Array &values, const std::function<void()> &change) const
{
  if (changes.data == nullptr)
    return change();
  for (const Point &point : points)
    changes.write(point.slot, values.read(point.slot));
  change();
  for (const Point &point : points)
    for (int c = 0; c < values.n_components; ++c)
      changes(point.slot, c) = values(point.slot, c) - changes(point.slot, c);
  space.interpolate(changes);
  for (const int slot : followers) {
    Components q = values.read(slot);
    add(q, 1., changes.read(slot));
    if (law.is_admissible(q))
      values.write(slot, q);
  }
}

template <int dim>
void NoSlipWalls<dim>::hold(const Array &values) const
{
  change_points(values, [&] {
    for (const Point &point : points)
      stop(values, point, true);
  });
}

template <int dim>
auto NoSlipWalls<dim>::stop(const Array &values) const -> Pushes
{
  Pushes pushes;
  change_points(values, [&] {
    for (const Point &point : points) {
      pushes.push_back(momentum_in<dim>(values, point.slot) -
                       values(point.slot, 0) * point.velocity);
      stop(values, point, false);
    }
  });
  return pushes;
}

// What would flow into a wall compresses the fluid there, as in its Riemann problem. That flow is
// only a truncation error in smooth flow, and damps the pressure at the point.
template <int dim>
void NoSlipWalls<dim>::reflect(const std::vector<Array> &state, const Array &fields,
                               const Pushes &pushes, const double crossing_time) const
{
  const Array &fluid = state[0];
  std::vector<std::pair<int, double>> densities;
  if (state.size() > 1) {
    for (const Point &point : points)
      densities.emplace_back(point.slot, fluid(point.slot, 0));
    for (const int slot : followers)
      densities.emplace_back(slot, fluid(slot, 0));
  }
  change_points(fluid, [&] {
    for (std::size_t p = 0; p < points.size(); ++p) {
      const int slot = points[p].slot;
      double flow = 0.;
      for (const Values<dim> &normal : points[p].normals)
        flow += dot(pushes[p], normal);
      // This is 1 + mach to first order, and positive for any flow.
      const double mach = flow * crossing_time / fluid(slot, 0);
      const double factor = 1. + mach / std::sqrt(1. + mach * mach);
      for (int c = 0; c < fluid.n_components; ++c)
        fluid(slot, c) *= factor;
    }
    corners.follow_neighbours(law, fluid, fields);
  });
  for (const auto &[slot, density] : densities)
    for (std::size_t a = 1; a < state.size(); ++a)
      state[a](slot, 0) *= fluid(slot, 0) / density;
}

template <int dim>
auto NoSlipWalls<dim>::hold_rates(const Array &rates) const -> Pushes
{
  Pushes pushes;
  for (const auto &[slot, normals, velocity, heat] : points) {
    pushes.push_back(momentum_in<dim>(rates, slot));
    double work = 0.;
    for (int d = 0; d < n_momenta; ++d)
      work += (d < dim ? velocity[d] : 0.) * std::exchange(rates(slot, 1 + d), 0.);
    if (energy > 0)
      rates(slot, energy) = heat ? 0. : rates(slot, energy) - work;
  }
  if (exist)
    space.interpolate(rates);
  return pushes;
}

template <int dim>
void check_viscous_walls(const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries)
{
  if (!has_kind(boundaries, is_no_slip))
    return;
  const DiffusionLaw<dim> *const viscous = law.diffusion(0);
  if (viscous == nullptr || !law.abilities().carries_tracers)
    throw InputError("no-slip and isothermal-wall need a fluid with viscosity, such as "
                     "navier-stokes; this equation is inviscid, so use wall",
                     "Boundary");
  if (!has_kind(boundaries, is_isothermal))
    return;
  if (viscous->heat_capacity == 0.)
    throw InputError(
        "an isothermal-wall needs navier-stokes, since this equation has no temperature",
        "Boundary");
  if (!boundaries.wall_temperature)
    throw InputError("a boundary is an isothermal-wall, but no temperature is given for it",
                     "Boundary/Wall temperature");
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template class NoSlipWalls<dim>;                                                                 \
  template void check_viscous_walls(const ConservationLaw<dim> &, const Boundaries<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
