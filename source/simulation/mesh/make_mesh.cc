#include <active_flux/base/world.h>
#include <active_flux/discretization/read_mesh.h>
#include <active_flux/input/text.h>
#include <active_flux/refinement/refinement.h>
#include <active_flux/simulation/mesh/coarse_mesh.h>
#include <active_flux/simulation/mesh/make_mesh.h>
#include <active_flux/simulation/mesh/mesh_size.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>

namespace ActiveFlux::internal
{
namespace
{
/// Builds a box that has the given cells after as many refinements as are returned. Every rank
/// holds all of the coarse mesh, so beyond 1D that is made as small as the numbers allow.
template <int dim>
int make_box(dealii::Triangulation<dim> &mesh, const MeshParameters &parameters,
             const int refinements)
{
  const auto lower = per_direction<dim>(parameters.lower_corner, "Mesh/Lower corner");
  const auto upper = per_direction<dim>(parameters.upper_corner, "Mesh/Upper corner");
  const auto cells = cells_of_box<dim>(parameters);
  dealii::Point<dim> corners[2];
  std::vector<unsigned int> repetitions;
  for (int d = 0; d < dim; ++d) {
    if (!(lower[d] < upper[d]))
      throw InputError(text("must lie above the lower corner, but ", upper[d], " <= ", lower[d]),
                       "Mesh/Upper corner");
    const double width = (upper[d] - lower[d]) / std::ldexp(cells[d], refinements);
    if (width < 1e-11 * std::max(std::abs(lower[d]), std::abs(upper[d])))
      throw InputError("the cells are too small for doubles, so far from the origin", "Mesh/Cells");
    corners[0][d] = lower[d];
    corners[1][d] = upper[d];
    repetitions.push_back(static_cast<unsigned int>(cells[d]));
  }
  const auto is_even = [](const unsigned int count) { return count % 2 == 0; };
  int halvings = 0;
  for (; dim > 1 && std::all_of(repetitions.begin(), repetitions.end(), is_even); ++halvings)
    for (unsigned int &count : repetitions)
      count /= 2;
  dealii::GridGenerator::subdivided_hyper_rectangle(mesh, repetitions, corners[0], corners[1]);

  // The generator's own colouring has absolute tolerances.
  for (const auto &cell : mesh.cell_iterators())
    for (const unsigned int side : cell->face_indices())
      if (cell->at_boundary(side))
        cell->face(side)->set_boundary_id(side);
  return halvings;
}

void generate(dealii::Triangulation<2> &mesh, const MeshParameters &parameters)
{
  try {
    dealii::GridGenerator::generate_from_name_and_arguments(mesh, parameters.generator,
                                                            parameters.generator_arguments);
  } catch (const dealii::ExceptionBase &error) {
    throw InputError(text("deal.II cannot generate '", parameters.generator, "' from '",
                          parameters.generator_arguments,
                          "' (all arguments are needed, separated by colons): ", report_of(error)),
                     "Mesh/Generator");
  }
  if (!mesh.all_reference_cells_are_hyper_cube() || mesh.n_levels() != 1)
    throw InputError("this generator does not give a coarse mesh of quadrilaterals",
                     "Mesh/Generator");
}

/// Builds the coarse mesh, and returns how often it is to be refined.
template <int dim>
int make_coarse_mesh(dealii::Triangulation<dim> &mesh, const Parameters &parameters,
                     const int refinements)
{
  const MeshParameters &p = parameters.mesh;
  if (p.is_box())
    return make_box(mesh, p, refinements + parameters.refinement.levels) + refinements;
  const std::string path = p.file.empty() ? "Mesh/Generator" : "Mesh/File";
  if (!p.file.empty() && !p.generator.empty())
    throw InputError("a mesh comes from a file or from a generator, not from both", path);
  if constexpr (dim != 2) {
    throw InputError(dim == 1 ? "this is for 2D meshes; set Dimension = 2"
                              : "this is for 2D meshes; in 3D the mesh must be a box",
                     path);
  } else if (p.file.empty()) {
    generate(mesh, p);
  } else {
    try {
      triangulate(read_gmsh_file(p.file[0]), mesh);
    } catch (const InputError &error) {
      const std::string cause = error.what();
      throw InputError(
          cause.find(p.file[0]) == std::string::npos ? p.file[0].string() + ": " + cause : cause,
          path);
    }
  }
  return refinements;
}

/// Gives the boundary faces up to `level` their new ids, and the finer ones those of their parents,
/// now and whenever the mesh changes.
template <int dim>
void keep_relabelled(dealii::Triangulation<dim> &mesh, const dealii::Triangulation<dim> &coarse,
                     const Setup<dim> &setup, const int level)
{
  std::vector<unsigned int> old_ids;
  for (const auto &cell : coarse.cell_iterators_on_level(0))
    for (const auto &face : cell->face_iterators())
      old_ids.push_back(face->boundary_id());
  const auto relabel = [&mesh, &setup, old_ids, level] {
    for (const auto &cell : mesh.cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f)) {
          auto ancestor = cell;
          while (ancestor->level() > level)
            ancestor = ancestor->parent();
          const Position<dim> x = to_position(ancestor->face(f)->center());
          while (ancestor->level() > 0)
            ancestor = ancestor->parent();
          cell->face(f)->set_boundary_id(
              setup.relabel(x, old_ids[2 * dim * ancestor->index() + f]));
        }
  };
  relabel();
  mesh.signals.post_refinement.connect(relabel);
}

template <int dim>
void check_boundary_ids(const dealii::Triangulation<dim> &mesh, const Boundaries<dim> &boundaries)
{
  std::set<unsigned int> mine;
  for (const auto &cell : mesh.active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f) && cell->is_locally_owned())
        mine.insert(cell->face(f)->boundary_id());
  const std::vector<double> all =
      world().concatenate(std::vector<double>(mine.begin(), mine.end()));
  const std::set<unsigned int> ids(all.begin(), all.end());
  std::string known;
  for (const auto id : ids)
    known += text(known.empty() ? "" : ", ", id);
  for (const auto &[id, kind] : boundaries.by_id)
    if (ids.count(id) == 0)
      throw InputError(text("unknown boundary id ", id, "; the mesh has ", known),
                       "Boundary/Conditions");
}

/// An adaptive 2D mesh is p4est's even on one rank, so that it is the same on any number.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> empty_mesh(const bool is_adaptive)
{
  using Serial = dealii::Triangulation<dim>;
  if (world().size == 1 && !(is_adaptive && dim == 2))
    return std::make_unique<Serial>(is_adaptive ? Serial::limit_level_difference_at_vertices
                                                : Serial::none);
  start_mpi();
  if constexpr (dim == 1) {
    using Shared = dealii::parallel::shared::Triangulation<1>;
    return std::make_unique<Shared>(MPI_COMM_WORLD, Serial::limit_level_difference_at_vertices,
                                    false, Shared::partition_zorder);
  } else {
    return std::make_unique<dealii::parallel::distributed::Triangulation<dim>>(MPI_COMM_WORLD);
  }
}
} // namespace

template <int dim>
InitialMesh<dim> make_mesh(const Parameters &parameters, const Setup<dim> &setup,
                           const int extra_refinements)
{
  const int n_components = setup.law->n_components();
  const int levels = parameters.refinement.levels;
  if (levels > 0 && !can_adapt<dim>)
    throw InputError(cannot_adapt, "Refinement/Levels");
  if (parameters.mesh.is_box())
    check_box_size<dim>(parameters, extra_refinements, n_components);

  InitialMesh<dim> result = {empty_mesh<dim>(levels > 0), 0, {}};
  dealii::Triangulation<dim> coarse(result.triangulation->get_mesh_smoothing());
  world().together([&] {
    result.level = make_coarse_mesh(coarse, parameters,
                                    parameters.mesh.global_refinements + extra_refinements);
  });
  if (!parameters.mesh.is_box())
    check_mesh_size(parameters, coarse.n_active_cells(), result.level, n_components);
  if (constexpr int deepest = 28; result.level + levels > deepest)
    throw InputError(text("the finest cells would be on level ", result.level + levels,
                          ", and the limit is ", deepest),
                     "Refinement/Levels");

  // Vertices that moved onto a curve during the run would change the volume, and with it the
  // totals.
  if constexpr (dim == 2)
    if (levels > 0 && !parameters.mesh.generator.empty()) {
      dealii::Triangulation<dim> curved = std::move(coarse);
      curved.refine_global(std::exchange(result.level, 0));
      coarse = dealii::Triangulation<dim>();
      dealii::GridGenerator::flatten_triangulation(curved, coarse);
      coarse.set_all_manifold_ids(dealii::numbers::flat_manifold_id);
    }

  [[maybe_unused]] const bool needs_pairs =
      !(parameters.mesh.is_box() && parameters.mesh.fast_path && levels == 0);
  for (int d = 0; d < dim; ++d)
    result.periodic[d] = setup.boundaries.kind_of(2 * d) == BoundaryKind::periodic;
  if constexpr (dim == 2)
    if (needs_pairs)
      result.periodic = align_periodic_faces(coarse, setup.boundaries);

  dealii::Triangulation<dim> &mesh = *result.triangulation;
  mesh.copy_triangulation(coarse);
  if constexpr (dim == 2)
    if (needs_pairs)
      join_periodic_faces(mesh, setup.boundaries);
  if (setup.relabel)
    keep_relabelled(mesh, coarse, setup, result.level);
  mesh.refine_global(result.level);
  check_boundary_ids(mesh, setup.boundaries);
  return result;
}

template InitialMesh<1> make_mesh(const Parameters &, const Setup<1> &, int);
template InitialMesh<2> make_mesh(const Parameters &, const Setup<2> &, int);
template InitialMesh<3> make_mesh(const Parameters &, const Setup<3> &, int);
} // namespace ActiveFlux::internal
