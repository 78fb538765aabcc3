#include <active_flux/base/memory_limit.h>
#include <active_flux/base/world.h>
#include <active_flux/simulation/mesh/mesh_size.h>

#include <deal.II/base/types.h>

namespace ActiveFlux::internal
{
namespace
{
constexpr auto max_dofs =
    static_cast<double>(std::numeric_limits<dealii::types::global_dof_index>::max());

double bytes_per_rank(const Parameters &parameters, const bool is_general, const double n_cells,
                      const double n_dofs)
{
  const int dim = parameters.dimension;
  const double per_cell = dim == 3 ? (is_general ? 9000. : 700.) : (is_general ? 3000. : 500.);
  const double per_dof = (dim == 3 ? 44. : 64.) + (parameters.scheme.order == 6 ? 40. : 0.);
  return (per_cell * n_cells + per_dof * n_dofs) / (dim == 1 ? 1 : world().size);
}
} // namespace

double most_adaptive_cells(const Parameters &parameters, const int n_components,
                           const bool is_general)
{
  // Hanging nodes add points, and a transfer holds parts of two meshes.
  constexpr double more_points = 1.25, more_memory = 1.5;
  const double dofs_per_cell = more_points * std::ldexp(n_components, parameters.dimension);
  const double bytes = more_memory * bytes_per_rank(parameters, is_general, 1., dofs_per_cell);
  return std::floor(std::min(memory_per_rank(world()) / bytes, max_dofs / dofs_per_cell));
}

void check_mesh_size(const Parameters &parameters, double n_cells, const int refinements,
                     const int n_components)
{
  const int dim = parameters.dimension;
  n_cells = std::ldexp(n_cells, dim * refinements);
  const double n_dofs = n_components * std::pow(2. * std::pow(n_cells, 1. / dim) + 1., dim);
  const std::string path =
      parameters.mesh.global_refinements > 0 ? "Mesh/Global refinements" : "Mesh/Cells";
  if (n_dofs >= max_dofs)
    throw InputError(text(n_cells, " cells have ", n_dofs,
                          " degrees of freedom, but deal.II's index holds only ", max_dofs),
                     path);

  const bool is_general = dim > 1 && !(parameters.mesh.is_box() && parameters.allows_fast_path());
  const double needed = bytes_per_rank(parameters, is_general, n_cells, n_dofs);
  if (const double memory = memory_per_rank(world()); needed > memory)
    throw InputError(text(n_cells, " cells need about ", std::ceil(needed / 1e7) / 100.,
                          " GB of memory", world().size > 1 ? " per rank" : "",
                          ", but there are only ", std::floor(memory / 1e7) / 100., " GB"),
                     path);
}
} // namespace ActiveFlux::internal
