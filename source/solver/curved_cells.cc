#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/read_mesh.h>
#include <active_flux/equations/conservation_law.h>
#include <active_flux/solver/curved_cells.h>

#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/manifold.h>

namespace ActiveFlux::internal
{
namespace
{
/// Whether `x` is the point that a cell with straight edges has at some reference coordinates.
template <int dim, class Cell>
bool is_straight(const Cell &cell, const dealii::Point<dim> &reference, const dealii::Point<dim> &x)
{
  dealii::Point<dim> straight;
  for (const unsigned int v : cell->vertex_indices())
    straight += dealii::GeometryInfo<dim>::d_linear_shape_function(reference, v) * cell->vertex(v);
  return x.distance(straight) <= 1e-11 * cell->diameter() + 1e-14 * x.norm();
}

/// Whether refining a cell, which may have children already, gives vertices on its straight edges.
template <int dim, class Cell>
bool splits_straight(const Cell &cell)
{
  const auto middle = [&](const auto &object) {
    return cell->has_children() ? object->child(0)->vertex(object->n_vertices() - 1)
                                : object->center(true, true);
  };
  dealii::Point<dim> centre;
  for (int d = 0; d < dim; ++d)
    centre[d] = 0.5;
  bool result = is_straight(cell, centre, middle(cell));
  if constexpr (dim > 1)
    for (const unsigned int f : cell->face_indices()) {
      dealii::Point<dim> reference = centre;
      reference[f / 2] = f % 2;
      result = result && is_straight(cell, reference, middle(cell->face(f)));
    }
  return result;
}

template <int dim>
bool has_curved_manifold(const dealii::Triangulation<dim> &mesh)
{
  const auto is_curved = [](const auto &object) {
    return object->manifold_id() != dealii::numbers::flat_manifold_id &&
           dynamic_cast<const dealii::FlatManifold<dim> *>(&object->get_manifold()) == nullptr;
  };
  bool result = false;
  for (const auto &cell : mesh.cell_iterators_on_level(0)) {
    result = result || is_curved(cell);
    for (const auto &face : cell->face_iterators())
      result = result || is_curved(face);
  }
  return result;
}
} // namespace

template <int dim>
std::shared_ptr<const dealii::Mapping<dim>> unless_linear(const dealii::Mapping<dim> &mapping)
{
  const bool is_plain = typeid(mapping) == typeid(dealii::MappingQ<dim>) ||
                        typeid(mapping) == typeid(dealii::MappingQ1<dim>);
  if (is_plain && static_cast<const dealii::MappingQ<dim> &>(mapping).get_degree() == 1)
    return nullptr;
  return mapping.clone();
}

template <int dim>
void require_straight_refinement(dealii::Triangulation<dim> &mesh, const Communicator &ranks)
{
  // Every rank has all coarse cells, whose manifolds the others inherit.
  if (!has_curved_manifold(mesh))
    return;

  mesh.prepare_coarsening_and_refinement();
  ranks.together([&] {
    for_each_own_cell(mesh, [](const auto &cell) {
      if ((cell->refine_flag_set() && !splits_straight<dim>(cell)) ||
          (cell->coarsen_flag_set() && !splits_straight<dim>(cell->parent())))
        throw InputError(
            text("the cell at ", describe(to_position(cell->center())),
                 " follows a curved manifold, but the linear mapping makes it straight, "
                 "so that refining or coarsening it would change its volume; give the "
                 "solver a MappingQ of degree 2"));
    });
  });
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::shared_ptr<const dealii::Mapping<(dim)>> unless_linear(                            \
      const dealii::Mapping<dim> &);                                                               \
  template void require_straight_refinement(dealii::Triangulation<dim> &, const Communicator &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
