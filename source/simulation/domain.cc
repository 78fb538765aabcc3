#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/discretization/sort_dofs.h>
#include <active_flux/simulation/domain.h>

#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>

#include <unistd.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
void make_box(dealii::Triangulation<dim> &mesh, const MeshParameters &parameters, int refinements)
{
  const auto lower = per_direction<dim>(parameters.lower_corner, "Mesh/Lower corner");
  const auto upper = per_direction<dim>(parameters.upper_corner, "Mesh/Upper corner");
  const auto cells = per_direction<dim>(parameters.cells, "Mesh/Cells");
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
  dealii::GridGenerator::subdivided_hyper_rectangle(mesh, repetitions, corners[0], corners[1]);
  mesh.refine_global(refinements);

  // The generator's own colouring has absolute tolerances.
  for (const auto &cell : mesh.cell_iterators())
    for (const unsigned int side : cell->face_indices())
      if (cell->at_boundary(side))
        cell->face(side)->set_boundary_id(side);
}

template <int dim>
void check_boundary_ids(const dealii::Triangulation<dim> &mesh, const Boundaries<dim> &boundaries)
{
  const std::vector<dealii::types::boundary_id> ids = mesh.get_boundary_ids();
  std::string known;
  for (const auto id : ids)
    known += text(known.empty() ? "" : ", ", id);
  for (const auto &[id, kind] : boundaries.by_id)
    if (std::find(ids.begin(), ids.end(), id) == ids.end())
      throw InputError(text("unknown boundary id ", id, "; the mesh has ", known),
                       "Boundary/Conditions");
}
} // namespace

template <int dim>
void check_mesh_size(const MeshParameters &parameters, const int n_components,
                     const int extra_refinements)
{
  const int refinements = parameters.global_refinements + extra_refinements;
  double n_cells = 1.;
  double n_dofs = n_components;
  for (const double along : per_direction<dim>(parameters.cells, "Mesh/Cells")) {
    if (along < 1. || along != std::round(along))
      throw InputError(text("must be a positive whole number, but is ", along), "Mesh/Cells");
    n_cells *= std::ldexp(along, refinements);
    n_dofs *= 2. * std::ldexp(along, refinements) + 1.;
  }

  const std::string path =
      parameters.global_refinements > 0 ? "Mesh/Global refinements" : "Mesh/Cells";
  const auto max_dofs =
      static_cast<double>(std::numeric_limits<dealii::types::global_dof_index>::max());
  if (n_dofs >= max_dofs)
    throw InputError(text(n_cells, " cells have ", n_dofs,
                          " degrees of freedom, but deal.II's index "
                          "holds only ",
                          max_dofs),
                     path);
  const double needed = 500. * n_cells + 64. * n_dofs;
  const double memory =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (needed > memory)
    throw InputError(text(n_cells, " cells need about ", std::ceil(needed / 1e9),
                          " GB of memory, but this machine has ", std::floor(memory / 1e9), " GB"),
                     path);
}

template <int dim>
Domain<dim>::Domain(const Parameters &parameters, const Setup<dim> &setup,
                    const int extra_refinements)
{
  const int n_components = setup.law->n_components();
  check_mesh_size<dim>(parameters.mesh, n_components, extra_refinements);
  make_box(mesh, parameters.mesh, parameters.mesh.global_refinements + extra_refinements);
  if (setup.relabel)
    for (const auto &face : mesh.active_cell_iterators())
      for (const auto &f : face->face_iterators())
        if (f->at_boundary())
          f->set_boundary_id(setup.relabel({[&] {
                                             Position<dim> x;
                                             for (int d = 0; d < dim; ++d)
                                               x[d] = f->center()[d];
                                             return x;
                                           }()},
                                           f->boundary_id()));
  check_boundary_ids(mesh, setup.boundaries);
  for (int d = 0; d < dim; ++d)
    periodic[d] = setup.boundaries.kind_of(2 * d) == BoundaryKind::periodic;

  dof_handler.reinit(mesh);
  dof_handler.distribute_dofs(dealii::FESystem<dim>(FE_ActiveFlux<dim>(), n_components));
  layout = sort_dofs(dof_handler);
  state.reinit(dof_handler.n_dofs());
}

template <int dim>
Range Domain<dim>::sample(const Field<dim> &field, double *target) const
{
  return ActiveFlux::sample<dim>(layout, field, target, periodic);
}

template struct Domain<1>;
template struct Domain<2>;
template void check_mesh_size<1>(const MeshParameters &, int, int);
template void check_mesh_size<2>(const MeshParameters &, int, int);
} // namespace ActiveFlux::internal
