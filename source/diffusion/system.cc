#include <active_flux/diffusion/system.h>
#include <active_flux/grids/on_grid.h>

namespace ActiveFlux::internal
{
template <int dim>
DiffusionSystem<dim>::DiffusionSystem(const DiffusionSpace<dim> &space, const Workspace<dim> &work,
                                      const ConservationLaw<dim> &law,
                                      const Boundaries<dim> &boundaries, const int array)
    : space(space), array(array),
      first_component(array == 0 ? 0 : law.bare().n_components() + array - 1),
      kernel(law.diffusion(array)->make_kernel()), traits(kernel->traits()),
      conductances(space.grid.allocate(Places::cells, 1)), work(work), law(law),
      weakest_fraction(law.diffusion(array)->weakest_fraction),
      variables(space.grid.allocate(Places::all, traits.n_variables)),
      decay_rates(space.grid.allocate(Places::cells, 1))
{
  if (work.is_radial && array == 0 && work.equation.has_pressure && !traits.has_hoop_stress)
    throw InputError("the viscous flux of a library's equation has no hoop stress, so its momentum "
                     "needs planar geometry",
                     "Mesh/Geometry");
  if (traits.is_fluid)
    walls.emplace(space, law.bare(), boundaries, traits, law.diffusion(array)->heat_capacity);
  if (space.tables)
    integrals = Buffer(space.tables->size_of_integrals(traits.n_components));
  boundary_nodes = list([&](const NearCell<dim> &cell, const auto &side) {
    const bool is_closed = traits.is_fluid ? side.kind == BoundaryKind::wall : is_wall(side.kind);
    return side.id && !is_closed && (cell.is_own || space.box);
  });
  if (array == 0)
    list_slip_points();
}

template <int dim>
std::vector<FaceNode<dim>> DiffusionSystem<dim>::list(const SideFilter<dim> &wanted) const
{
  return list_face_nodes(space.cells, *work.boundary, work.equation.carries_tracers, wanted);
}

// A point counts for the rank that has the first of its cells.
template <int dim>
void DiffusionSystem<dim>::list_slip_points()
{
  std::set<int> unclaimed;
  for (const auto &point : space.grid.boundary.points)
    if (space.grid.boundary.sides[point.side].kind == BoundaryKind::wall)
      unclaimed.insert(point.slot);
  if (space.tables)
    for (const auto &hanging : space.tables->interpolations)
      unclaimed.erase(hanging.target);
  if (!unclaimed.empty())
    space.cells.for_each([&](const NearCell<dim> &cell) {
      for (const int slot : cell.slots)
        if (unclaimed.erase(slot) > 0 && cell.is_own)
          slip_points.push_back(slot);
    });
}

template <int dim>
Array DiffusionSystem<dim>::fluxes_at(const std::vector<FaceNode<dim>> &nodes,
                                      const Array &prescribed)
{
  node_fluxes.resize(nodes.size() * traits.n_components);
  const Array fluxes = {node_fluxes.data(), traits.n_components, 1, traits.n_components};
  kernel->find_face_fluxes(nodes, space.cells.geometry, variables, prescribed, first_component,
                           fluxes);
  return fluxes;
}

template <int dim>
void DiffusionSystem<dim>::add_boundary_fluxes(const Array &prescribed, const Array &target,
                                               Components &outflow)
{
  const Array fluxes = fluxes_at(boundary_nodes, prescribed);
  for (std::size_t i = 0; i < boundary_nodes.size(); ++i) {
    const FaceNode<dim> &node = boundary_nodes[i];
    const int slot = space.box ? node.slot() : space.tables->slot_of(node.cell, node.node);
    const double scale = space.box ? space.box->inverse_masses(slot, 0) : 1.;
    for (int c = 0; c < traits.n_components; ++c) {
      target(slot, c) += scale * fluxes(i, c);
      outflow[c] -= node.is_own ? fluxes(i, c) : 0.;
    }
  }
}

// A slip wall takes up what would move the part of a state that is odd about it.
template <int dim>
void DiffusionSystem<dim>::close_slip_walls(Rates &rates) const
{
  const auto book = [&](const double sign) {
    for (const int slot : slip_points)
      for (int c = 0; c < traits.n_components; ++c)
        rates.outflow[c] += sign * space.mass(slot) * rates.values(slot, c);
  };
  book(1.);
  work.boundary->close_walls(rates.values);
  book(-1.);
}

template <int dim>
void DiffusionSystem<dim>::evaluate(const Diffused &state, const Array &prescribed, Rates &rates)
{
  kernel->find_variables(space, state, variables, rates.values);
  if (space.box)
    space.grid.share(variables);
  const Array target =
      space.box ? rates.values : TableAssembly<dim>::view(integrals.data(), traits.n_components);
  kernel->integrate(space, variables, target);
  rates.outflow = Components(traits.n_components, 0.);
  add_boundary_fluxes(prescribed, target, rates.outflow);
  if (space.tables) {
    space.tables->complete(target, traits.is_fluid ? 1 : -1);
    kernel->gather(space, target, rates.values);
  }
  if (array == 0)
    close_slip_walls(rates);
  space.interpolate(rates.values);
  // The averages take the rates at viscous walls as they are, and so feel the friction.
  kernel->average(space, rates.values);
  if (walls)
    rates.pushes = walls->hold_rates(rates.values);
}

template <int dim>
double DiffusionSystem<dim>::largest_rate(const Diffused &state, const double time)
{
  const Layout<dim> &layout = space.grid.layout;
  kernel->find_variables(space, state, variables, {});
  kernel->measure(space, state, variables, conductances, decay_rates);
  double largest = 0.;
  std::string place;
  for (std::size_t i = layout.n_points(); i < space.slots.size(); ++i)
    if (const double rate = decay_rates(space.slots[i], 0); rate < infinity) {
      largest = std::max(largest, rate);
    } else {
      largest = infinity;
      place = describe(position_of(layout, i));
      break;
    }
  largest = space.grid.ranks().max(largest);
  if (largest < infinity)
    return largest;
  const std::string cause = "is negative or not finite near " + space.grid.ranks().first(place);
  const std::string &parameter = law.diffusion(array)->parameter;
  if (time > 0. || parameter.empty())
    throw RunError(
        text("at t = ", time, ", ", parameter.empty() ? "the diffusivity" : parameter, ' ', cause));
  throw InputError(cause, parameter);
}

template <int dim>
void DiffusionSystem<dim>::find_viscous_speeds(const Array &fluid, const Array &speeds) const
{
  const double factor = tuning::resolved_reynolds_number * weakest_fraction;
  const Array diffusivities = decay_rates;
  on_grid<1, Pack>(space.grid, [&](const auto &grid) {
    using Grid = std::decay_t<decltype(grid)>;
    const typename Grid::Numbers nu(diffusivities), conductance(conductances), speed(speeds);
    grid.for_each_cell(
        [=, density = typename Grid::Component(fluid.component(0))](const auto &cell) {
          nu.set(cell, factor * conductance[cell] / density[cell]);
        });
    work.share_cell_numbers(diffusivities);
    grid.for_each_face([=](const auto &face) {
      speed.set(face.place, min(nu[face.cells[0]], nu[face.cells[1]]) / face.depth);
    });
  });
}

template <int dim>
Position<dim> DiffusionSystem<dim>::friction(const Diffused &state, const unsigned int id)
{
  if (surfaces.count(id) == 0)
    surfaces[id] = list(
        [&](const NearCell<dim> &cell, const auto &side) { return cell.is_own && side.id == id; });
  kernel->find_variables(space, state, variables, {});
  const Array fluxes = fluxes_at(surfaces[id], {});
  const int momentum = first_vector_component(law.conserved_variables());
  Position<dim> force = {};
  for (std::size_t i = 0; i < surfaces[id].size(); ++i)
    for (int d = 0; d < dim; ++d)
      force[d] -= fluxes(i, momentum + d);
  space.grid.ranks().sum(force.data(), dim);
  return force;
}

template <int dim>
void DiffusionSystem<dim>::watch_faces(const std::set<int> &faces)
{
  gauged_nodes = list([&](const auto &, const auto &side) { return faces.count(side.face) > 0; });
}

template <int dim>
void DiffusionSystem<dim>::gauge(const Array &prescribed, const double weight,
                                 const Array &face_fluxes)
{
  if (space.tables)
    space.grid.share(variables);
  const Array fluxes = fluxes_at(gauged_nodes, prescribed);
  for (std::size_t i = 0; i < gauged_nodes.size(); ++i)
    for (int c = 0; c < traits.n_components; ++c)
      face_fluxes(gauged_nodes[i].face, first_component + c) -=
          weight * gauged_nodes[i].face_weight * fluxes(i, c);
}

template class DiffusionSystem<1>;
template class DiffusionSystem<2>;
template class DiffusionSystem<3>;
} // namespace ActiveFlux::internal
