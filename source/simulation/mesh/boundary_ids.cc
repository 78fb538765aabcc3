#include <active_flux/base/geometry.h>
#include <active_flux/base/world.h>
#include <active_flux/simulation/mesh/boundary_ids.h>

namespace ActiveFlux::internal
{
namespace
{
/// Calls `f(cell, number of the face)` for the boundary faces of the active cells.
template <int dim, class Function>
void for_each_boundary_face(const dealii::Triangulation<dim> &mesh, const Function &f)
{
  for (const auto &cell : mesh.active_cell_iterators())
    for (const unsigned int face : cell->face_indices())
      if (cell->at_boundary(face))
        f(cell, face);
}

template <int dim>
auto ancestor_of(typename dealii::Triangulation<dim>::cell_iterator cell, const int level)
{
  while (cell->level() > level)
    cell = cell->parent();
  return cell;
}

template <int dim>
Values<dim> face_centre(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                        const unsigned int face, const SharedMapping<dim> &mapping)
{
  if (!mapping)
    return to_values<dim>(cell->face(face)->center());
  dealii::Point<dim> x;
  for (unsigned int d = 0; d < dim; ++d)
    x[d] = d == face / 2 ? face % 2 : 0.5;
  return to_values<dim>(mapping->transform_unit_to_real_cell(cell, x));
}

/// The ids on the boundary of all ranks, each with the number that its face has in its cell.
template <int dim>
std::set<std::pair<unsigned int, int>> ids_and_sides(const dealii::Triangulation<dim> &mesh,
                                                     const bool skips_axis = false)
{
  constexpr int n_sides = 2 * dim;
  std::set<double> mine;
  for_each_boundary_face(mesh, [&](const auto &cell, const unsigned int f) {
    if (cell->is_locally_owned() &&
        !(skips_axis && std::abs(cell->face(f)->center()[0]) <= 1e-9 * cell->diameter()))
      mine.insert(double{n_sides} * cell->face(f)->boundary_id() + f);
  });
  std::set<std::pair<unsigned int, int>> all;
  for (const double code : world().concatenate({mine.begin(), mine.end()}))
    all.emplace(code / n_sides, std::fmod(code, n_sides));
  return all;
}
} // namespace

template <int dim>
void keep_relabelled(dealii::Triangulation<dim> &mesh, const dealii::Triangulation<dim> &coarse,
                     const SharedMapping<dim> &mapping, const Setup<dim> &setup, const int level)
{
  std::vector<unsigned int> old_ids;
  for (const auto &cell : coarse.cell_iterators_on_level(0))
    for (const auto &face : cell->face_iterators())
      old_ids.push_back(face->boundary_id());
  const auto relabel = [&mesh, &setup, mapping, old_ids, level] {
    for_each_boundary_face(mesh, [&](const auto &cell, const unsigned int f) {
      // A coarser cell stands in for those of other ranks.
      if (cell->level() >= level)
        cell->face(f)->set_boundary_id(
            setup.relabel(to_position(face_centre<dim>(ancestor_of<dim>(cell, level), f, mapping)),
                          old_ids[2 * dim * ancestor_of<dim>(cell, 0)->index() + f]));
    });
  };
  world().together(relabel);
  mesh.signals.post_refinement.connect(relabel);
}

template <int dim>
void check_boundary_ids(const dealii::Triangulation<dim> &mesh, const Setup<dim> &setup)
{
  std::set<unsigned int> ids;
  for (const auto &[id, side] : ids_and_sides(mesh))
    ids.insert(id);
  std::string known;
  for (const auto id : ids)
    known += text(known.empty() ? "" : ", ", id);
  for (const auto &[id, kind] : setup.boundaries.by_id)
    if (ids.count(id) == 0) {
      std::string cause = text("unknown boundary id ", id, "; the mesh has ", known);
      for (const PhysicalName &group : setup.names.used)
        if (group.id == id)
          cause =
              text("no face of the boundary is in '", group.name, "', whose id is ", id,
                   "; the mesh has ", known, " (is the ", gmsh_entity(dim - 1),
                   " inside the mesh, ", setup.relabel ? "has Mesh/Boundary ids replaced it, " : "",
                   "or has -save_all dropped the groups?)");
      throw InputError(cause, "Boundary/Conditions");
    }
}

template <int dim>
void warn_of_forgotten_boundaries(const dealii::Triangulation<dim> &mesh,
                                  const Parameters &parameters, const Setup<dim> &setup,
                                  const std::vector<PhysicalName> &groups)
{
  if (parameters.mesh.file.empty() || parameters.table.was_given("Boundary/Default"))
    return;
  std::set<unsigned int> known;
  for (const auto &[id, side] : ids_and_sides(mesh, parameters.mesh.geometry != Geometry::planar))
    for (const PhysicalName &group : groups)
      if (group.may_be_boundary && group.id == id && !group.name.empty() &&
          setup.boundaries.by_id.count(id) == 0 && known.insert(id).second)
        warn(
            text("the boundary '", group.name,
                 "' has no condition, so it is open (outflow); give it one in Boundary/Conditions, "
                 "or set Boundary/Default"));
}

bool has_periodic_ends(const dealii::Triangulation<1> &interval, const Boundaries<1> &boundaries)
{
  bool periodic = false;
  std::optional<unsigned int> other_id;
  for (const auto &[id, side] : ids_and_sides(interval))
    if (boundaries.kind_of(id) == BoundaryKind::periodic)
      periodic = true;
    else
      other_id = id;
  if (periodic && other_id)
    throw InputError(text("periodicity is one-sided: both ends must be periodic, or neither, but "
                          "the boundary ",
                          *other_id, " is not"),
                     "Boundary");
  return periodic;
}

template <int dim>
PeriodicFaces<dim> find_periodic_faces(const dealii::Triangulation<dim> &coarse,
                                       const SharedMapping<dim> &mapping, const Setup<dim> &setup,
                                       const int level)
{
  const Boundaries<dim> &boundaries = setup.boundaries;
  const auto is_periodic = [](const auto &entry) { return entry.second == BoundaryKind::periodic; };
  if (boundaries.default_kind != BoundaryKind::periodic &&
      std::none_of(boundaries.by_id.begin(), boundaries.by_id.end(), is_periodic))
    return {};

  dealii::Triangulation<dim> preview;
  if (setup.relabel) {
    preview.copy_triangulation(coarse);
    adopt_manifolds(preview);
    for (int l = 0; l < level; ++l) {
      for_each_boundary_face(preview, [](const auto &cell, int) { cell->set_refine_flag(); });
      preview.execute_coarsening_and_refinement();
    }
    keep_relabelled(preview, coarse, mapping, setup, level);
  }
  std::map<std::pair<int, unsigned int>, std::set<BoundaryKind>> kinds;
  for_each_boundary_face(setup.relabel ? preview : coarse, [&](const auto &cell, unsigned int f) {
    kinds[{ancestor_of<dim>(cell, 0)->index(), f}].insert(
        boundaries.kind_of(cell->face(f)->boundary_id()));
  });

  PeriodicFaces<dim> faces;
  for (const auto &[face, its_kinds] : kinds)
    if (const auto [cell, f] = face; its_kinds == std::set{BoundaryKind::periodic})
      faces.whole.push_back({cell, f});
    else if (its_kinds.count(BoundaryKind::periodic) > 0)
      faces.divided = face_centre<dim>(CoarseFace{cell, f}.cell_in(coarse), f, mapping);
  return faces;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void keep_relabelled(dealii::Triangulation<dim> &, const dealii::Triangulation<dim> &,  \
                                const SharedMapping<dim> &, const Setup<dim> &, int);              \
  template void warn_of_forgotten_boundaries(const dealii::Triangulation<dim> &,                   \
                                             const Parameters &, const Setup<dim> &,               \
                                             const std::vector<PhysicalName> &);                   \
  template void check_boundary_ids(const dealii::Triangulation<dim> &, const Setup<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
template PeriodicFaces<2> find_periodic_faces(const dealii::Triangulation<2> &,
                                              const SharedMapping<2> &, const Setup<2> &, int);
template PeriodicFaces<3> find_periodic_faces(const dealii::Triangulation<3> &,
                                              const SharedMapping<3> &, const Setup<3> &, int);
} // namespace ActiveFlux::internal
