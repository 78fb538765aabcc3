#include <active_flux/base/geometry.h>
#include <active_flux/base/world.h>
#include <active_flux/input/text.h>
#include <active_flux/simulation/mesh/boundary_ids.h>
#include <active_flux/simulation/mesh/make_mesh.h>
#include <active_flux/simulation/mesh/mask.h>
#include <active_flux/simulation/mesh/mesh_size.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/grid_generator.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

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

template <int dim>
bool is_convex(const dealii::CellAccessor<dim> &cell)
{
  constexpr int n = 1 << dim;
  dealii::Point<dim> corners[n];
  for (int v = 0; v < n; ++v)
    corners[v] = dealii::Point<dim>((cell.vertex(v) - cell.vertex(0)) / cell.diameter());
  dealii::Tensor<0, dim> jacobians[n];
  dealii::GeometryInfo<dim>::alternating_form_at_vertices(corners, jacobians);
  return std::all_of(jacobians, jacobians + n, [](const double j) { return j > 1e-14; });
}

/// deal.II checks the arguments only in its debug library, so the result is checked here.
template <int dim>
void generate(dealii::Triangulation<dim> &mesh, const MeshParameters &parameters)
{
  try {
    dealii::GridGenerator::generate_from_name_and_arguments(mesh, parameters.generator,
                                                            parameters.generator_arguments);
  } catch (const dealii::ExceptionBase &error) {
    throw InputError(text("deal.II cannot generate '", parameters.generator, "' from '",
                          parameters.generator_arguments,
                          "' (all arguments are needed, separated by colons): ", report_of(error)),
                     "Mesh/Generator");
  } catch (const std::bad_alloc &) {
    throw InputError("this mesh does not fit into the memory", "Mesh/Generator arguments");
  }
  if (!mesh.all_reference_cells_are_hyper_cube() || mesh.n_levels() != 1)
    throw InputError(text("this generator does not give a coarse mesh of ",
                          dim == 2 ? "quadrilaterals" : "hexahedra"),
                     "Mesh/Generator");
  for (const auto &cell : mesh.active_cell_iterators())
    if (!is_convex<dim>(*cell))
      throw InputError("these give a cell that is degenerate or not convex, at " +
                           describe(to_position(to_values<dim>(cell->vertex(0)))),
                       "Mesh/Generator arguments");
}

template <int dim>
SharedMapping<dim> load(dealii::Triangulation<dim> &mesh, const std::filesystem::path &path,
                        const BoundaryNames &names, const bool follows_curves,
                        std::vector<PhysicalName> &groups)
{
  const GmshFile file = blaming("Mesh/File", [&] { return read_gmsh_file(path, dim); });
  groups = file.names;
  try {
    return triangulate(file, mesh, names.used, follows_curves);
  } catch (const InputError &error) {
    throw InputError(path.string() + ": " + error.what(), "Mesh/File");
  }
}

/// Builds the coarse mesh, and gives the result its mapping and the level that it is to reach.
/// Returns the physical groups of a file.
template <int dim>
std::vector<PhysicalName> make_coarse_mesh(dealii::Triangulation<dim> &mesh,
                                           const Parameters &parameters, const Setup<dim> &setup,
                                           const int extra_refinements, const bool follows_curves,
                                           InitialMesh<dim> &result)
{
  const MeshParameters &p = parameters.mesh;
  result.level = p.global_refinements + extra_refinements;
  if (p.is_box()) {
    const int halvings = make_box(mesh, p, result.level + parameters.refinement.levels);
    result.level += halvings;
    return {};
  }
  parameters.check_general_mesh();
  std::vector<PhysicalName> groups;
  if constexpr (dim > 1) {
    if (p.file.empty()) {
      generate(mesh, p);
      result.mapping = follows_curves ? make_manifold_mapping(mesh) : nullptr;
    } else {
      result.mapping = load(mesh, p.file[0], setup.names, follows_curves, groups);
    }
  }
  return groups;
}

/// Replaces a mesh by a straight, coarse one with the cells that it has after some refinements.
template <int dim>
void refine_coarse_mesh(dealii::Triangulation<dim> &coarse, const int times)
{
  coarse.refine_global(times);
  dealii::Triangulation<dim> flat;
  dealii::GridGenerator::flatten_triangulation(coarse, flat);
  flat.set_all_manifold_ids(dealii::numbers::flat_manifold_id);
  coarse = std::move(flat);
}

/// Copies a coarse mesh into the result, with its periodic sides joined.
template <int dim>
void copy_and_join(dealii::Triangulation<dim> &coarse, const Parameters &parameters,
                   const Setup<dim> &setup, const int extra_refinements, InitialMesh<dim> &result)
{
  // Without a mapping, vertices that moved onto a curve during the run would change the volume, and
  // with it the totals.
  const bool is_adaptive = parameters.refinement.levels > 0;
  if (is_adaptive && !parameters.mesh.generator.empty() && !result.mapping)
    refine_coarse_mesh(coarse, std::exchange(result.level, 0));

  // A periodic part may end at any cell of a box, which then cannot be halved. The meshes of a
  // convergence study still share their coarse cells.
  PeriodicFaces<dim> faces = find_periodic_faces(coarse, result.mapping, setup, result.level);
  if (faces.divided && parameters.mesh.is_box()) {
    refine_coarse_mesh(coarse, std::exchange(result.level, extra_refinements) - extra_refinements);
    faces = find_periodic_faces(coarse, result.mapping, setup, result.level);
  }
  if (faces.divided)
    throw InputError(text("the face of the unrefined mesh at ", place(*faces.divided),
                          " is periodic only in part; a periodic boundary must end at ",
                          dim == 2 ? "a vertex" : "edges"),
                     "Mesh/Boundary ids");

  const PeriodicSides<dim> sides(coarse, result.mapping.get(), faces.whole);
  result.periodic = sides.directions;
  result.triangulation->copy_triangulation(coarse);
  if (!parameters.mesh.generator.empty())
    adopt_manifolds(*result.triangulation);
  sides.join(*result.triangulation);
}

/// The flags of an adaptation leave nothing to the smoothing of deal.II or p4est, so a mesh is the
/// same on any number of ranks. On one rank, a serial mesh adapts in a third of the time.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> empty_mesh()
{
  using Serial = dealii::Triangulation<dim>;
  if (world().size == 1)
    return std::make_unique<Serial>(dim == 1 ? Serial::limit_level_difference_at_vertices
                                             : Serial::none);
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
                           const int extra_refinements, const bool follows_curves)
{
  const int n_components = setup.law->n_components();
  const int levels = parameters.refinement.levels;
  if (parameters.mesh.is_box())
    check_box_size<dim>(parameters, extra_refinements, n_components);

  InitialMesh<dim> result = {empty_mesh<dim>(), 0, {}, nullptr};
  dealii::Triangulation<dim> coarse(result.triangulation->get_mesh_smoothing());
  std::vector<PhysicalName> groups;
  world().together([&] {
    groups = make_coarse_mesh(coarse, parameters, setup, extra_refinements, follows_curves, result);
  });
  if (!parameters.mesh.is_box())
    check_mesh_size(parameters, coarse.n_active_cells(), result.level, n_components);
  if (setup.mask) {
    // The meshes of a convergence study share one outline.
    coarse.refine_global(std::exchange(result.level, extra_refinements) - extra_refinements);
    blaming("Mesh/Mask",
            [&] { world().together([&] { apply_mask(coarse, result.mapping, setup.mask); }); });
    check_mesh_size(parameters, coarse.n_active_cells(), result.level, n_components, true);
  }
  if (constexpr int deepest = dim == 3 ? 18 : 28; result.level + levels > deepest)
    throw InputError(text("the finest cells would be on level ", result.level + levels,
                          ", and the limit is ", deepest),
                     "Refinement/Levels");

  dealii::Triangulation<dim> &mesh = *result.triangulation;
  if constexpr (dim > 1)
    copy_and_join(coarse, parameters, setup, extra_refinements, result);
  else
    mesh.copy_triangulation(coarse);
  mesh.refine_global(result.level);
  if (setup.relabel)
    keep_relabelled(mesh, coarse, result.mapping, setup, result.level);
  check_boundary_ids(mesh, setup);
  warn_of_forgotten_boundaries(mesh, parameters, setup, groups);
  if constexpr (dim == 1)
    result.periodic = {has_periodic_ends(mesh, setup.boundaries)};

  if (!result.mapping)
    result.mapping = std::make_shared<dealii::MappingQ1<dim>>();
#ifdef __GLIBC__
  // Refining leaves a third of the mesh's memory in freed pieces, too small for the large arrays.
  malloc_trim(0);
#endif
  return result;
}

template InitialMesh<1> make_mesh(const Parameters &, const Setup<1> &, int, bool);
template InitialMesh<2> make_mesh(const Parameters &, const Setup<2> &, int, bool);
template InitialMesh<3> make_mesh(const Parameters &, const Setup<3> &, int, bool);
} // namespace ActiveFlux::internal
