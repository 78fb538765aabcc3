#include <active_flux/diffusion/wall_reaction.h>

namespace ActiveFlux::internal
{
template <int dim>
WallReaction<dim>::WallReaction(const DiffusionSystem<dim> &system, const ConservationLaw<dim> &law,
                                const Workspace<dim> &work)
    : system(system), law(law), work(work)
{
  const Layout<dim> &layout = system.space.grid.layout;
  std::map<int, std::size_t> points, cells;
  for (std::size_t p = 0; p < system.walls->points.size(); ++p)
    points[system.walls->points[p].slot] = p;
  for (std::size_t k = 0; k < layout.n_cells() && !points.empty(); ++k)
    cells.emplace_hint(cells.end(), system.space.cell_slot(k), k);

  const GridBoundary<dim> &boundary = system.space.grid.boundary;
  std::map<int, unsigned int> ids; // By the slots of the faces.
  for (const auto &face : boundary.faces)
    ids[boundary.points[face.point].slot] = boundary.sides[face.side].id;

  std::map<std::pair<int, int>, int> n_sides; // That a node of a cell lies on.
  for (const FaceNode<dim> &node : system.boundary_nodes)
    if (node.is_own && node.is_no_slip) {
      const std::size_t k = cells.at(node.centre);
      contacts.push_back({&node, points.at(node.slot()),
                          node_weight(*layout.topology, k, node.node), layout.volumes[k],
                          ids.at(node.face)});
      ++n_sides[{node.centre, node.node}];
    }
  for (Contact &contact : contacts)
    contact.fraction /= n_sides[{contact.node->centre, contact.node->node}];
}

template <int dim>
void WallReaction<dim>::apply(const Stage &stage, const typename NoSlipWalls<dim>::Pushes &pushes,
                              const double weight, Components &outflow, const Array &face_fluxes)
{
  const Array &values = stage.new_values;
  const int energy = system.traits.limited_component;
  for (auto first = contacts.begin(); first != contacts.end(); first += n_nodes<dim - 1>) {
    const FaceNode<dim> &face = *first->node;
    Components loss(values.n_components, 0.);
    for (auto contact = first; contact != first + n_nodes<dim - 1>; ++contact) {
      // What the limiter has given to a point is no push of the flow.
      if (work.limited[contact->node->slot()] != 0)
        continue;
      // The rate at which viscosity damps a cell, times the time in which sound crosses it.
      const double resolved = tuning::resolved_reynolds_number * system.viscosity_in(face.centre) /
                              values(face.centre, 0) * contact->node->inverse_width *
                              stage.limits.crossing_time();
      const Values<dim> push =
          contact->fraction / (1. + resolved * resolved) * pushes[contact->point];
      for (int d = 0; d < dim; ++d)
        loss[1 + d] += push[d];
      if (energy > 0)
        loss[energy] += dot(push, system.walls->points[contact->point].velocity);
    }

    Components q = values.read(face.centre);
    add(q, -1., loss);
    if (!law.is_admissible(q))
      continue;
    values.write(face.centre, q);
    for (int c = 0; c < values.n_components; ++c) {
      const double flux = weight * first->volume * loss[c];
      outflow[c] += flux;
      if (c > 0 && c <= dim)
        forces[first->id][c - 1] += flux;
      if (face_fluxes.data != nullptr)
        face_fluxes(face.face, c) += face.face_weight * flux;
    }
  }
}

template class WallReaction<1>;
template class WallReaction<2>;
template class WallReaction<3>;
} // namespace ActiveFlux::internal
