#include <active_flux/diffusion/limiter.h>
#include <active_flux/grids/on_grid.h>

namespace ActiveFlux::internal
{
template <int dim>
DiffusionLimiter<dim>::DiffusionLimiter(const DiffusionSpace<dim> &space,
                                        const BoundaryConditions<dim> &boundary)
    : space(space)
{
  using Places = typename GridStorage<dim>::Places;
  const auto for_cells = [&] { return space.grid.allocate(Places::cells, 1); };
  notes = {for_cells(), {for_cells(), for_cells()}};
  fractions = for_cells();
  given = for_cells();
  depths = space.grid.allocate(Places::faces, 1);
  on_grid<1, Pack>(space.grid, [&](const auto &grid) {
    const typename std::decay_t<decltype(grid)>::Numbers depth(depths);
    grid.for_each_face([=](const auto &face) { depth.set(face.place, face.depth); });
  });
  boundary.clear_faces(depths);
}

template <int dim>
void DiffusionLimiter<dim>::add(const DiffusionSystem<dim> &system, const Increment &increment,
                                const Diffused &state, const Range &bounds) const
{
  if (!space.grid.ranks().any(system.kernel->add(space, increment, state, bounds, notes)))
    return;
  const Array values = state.values.component(system.traits.limited_component);
  for (const int side : {0, 1}) {
    settle_nearby(values, 2. * side - 1., notes.rooms[side]);
    settle_everywhere(values, 2. * side - 1., notes.rooms[side]);
  }
}

// Through each face, a cell offers at most its room over the number of its sides.
template <int dim>
void DiffusionLimiter<dim>::settle_nearby(const Array &values, const double sign,
                                          const Array &rooms) const
{
  space.grid.share_cells(rooms);
  on_grid<1, Pack>(space.grid, [&](const auto &grid) {
    using Numbers = typename std::decay_t<decltype(grid)>::Numbers;
    const Numbers excess(notes.excess), room(rooms), fraction(fractions), depth(depths);
    const auto sum_around = [=](const auto &cell, const Numbers &numbers) {
      Pack sum(0.);
      grid.for_each_side(cell, [&](const auto &side) {
        const Pack weight = abs(side.weight) * depth[side.face] / (2. * dim);
        sum += select(weight > Pack(0.), weight * numbers[side.neighbour], Pack(0.));
      });
      return sum;
    };
    grid.for_each_cell([=](const auto &cell) {
      const Pack need = max(sign * excess[cell], Pack(0.)), offer = sum_around(cell, room);
      fraction.set(cell,
                   select(need < offer, need / offer, select(need > Pack(0.), Pack(1.), Pack(0.))));
      excess.set(cell, excess[cell] - sign * min(need, offer));
    });
    space.grid.share_cells(fractions);
    grid.for_each_cell([=, taken = Numbers(given)](const auto &cell) {
      taken.set(cell, sum_around(cell, fraction) * room[cell]);
      room.set(cell, room[cell] - taken[cell]);
    });
  });
  for (std::size_t k = 0; k < space.grid.layout.n_cells(); ++k)
    values(space.cell_slot(k), 0) += sign * given(space.cell_slot(k), 0);
}

template <int dim>
void DiffusionLimiter<dim>::settle_everywhere(const Array &values, const double sign,
                                              const Array &rooms) const
{
  const double need = space.integral([&](const std::size_t k) {
    return std::max(sign * notes.excess(space.cell_slot(k), 0), 0.);
  });
  if (!(need > 0.))
    return;
  const auto room = [&](const std::size_t k) { return rooms(space.cell_slot(k), 0); };
  // If the room is too little, the step fails, and is taken again.
  const double fraction = quotient_or(need, space.integral(room), 0.);
  for (std::size_t k = 0; k < space.grid.layout.n_cells(); ++k)
    values(space.cell_slot(k), 0) += sign * fraction * room(k);
}

template class DiffusionLimiter<1>;
template class DiffusionLimiter<2>;
template class DiffusionLimiter<3>;
} // namespace ActiveFlux::internal
