#include <active_flux/base/memory_limit.h>
#include <active_flux/base/world.h>
#include <active_flux/output/snapshot_size.h>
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

/// The memory that the ranks have, and that which a snapshot takes of it. All ranks construct this
/// together.
class MemoryBudget
{
public:
  MemoryBudget(const Parameters &parameters, const int n_components)
      : per_rank(memory_per_rank(world())),
        share_of_root(per_rank / world().min(memory_per_rank({}))), output(parameters.output),
        dim(parameters.dimension), n_components(n_components)
  {}

  /// The bytes per rank while a snapshot is written. The formula is a fit to measured peaks.
  double for_snapshot(const double n_cells) const
  {
    if (!output.vtu)
      return 0.;
    const auto count = static_cast<std::size_t>(n_cells);
    const double n_values =
        4. * (n_components + 1) * std::pow(subdivisions_for(dim, count) + 1, dim);
    const double per_cell = 500. + 11. * n_values;
    if (output.format == Format::hdf5)
      return 2.5 * per_cell * n_cells / world().size;
    return per_cell *
           (count <= most_cells_in_one_piece ? share_of_root * n_cells : cells_per_piece);
  }

  const double per_rank;

private:
  /// The root gathers a snapshot, and can use the memory that the other ranks of its machine leave.
  const double share_of_root;

  const OutputParameters &output;
  const int dim, n_components;
};
} // namespace

double most_adaptive_cells(const Parameters &parameters, const int n_components,
                           const bool is_general, const std::size_t n_initial_cells)
{
  // Hanging nodes add points, and a transfer holds parts of two meshes.
  constexpr double more_points = 1.25, more_memory = 1.5;
  const double dofs_per_cell = more_points * std::ldexp(n_components, parameters.dimension);
  const double bytes = bytes_per_rank(parameters, is_general, 1., dofs_per_cell);
  const MemoryBudget memory(parameters, n_components);
  const double most = std::min(memory.per_rank / (more_memory * bytes), max_dofs / dofs_per_cell);

  // A larger mesh may need less for a snapshot, but the mesh has to pass through the smaller sizes.
  constexpr double growth = 1.01;
  auto n_cells = static_cast<double>(n_initial_cells);
  while (n_cells < most && bytes * n_cells + memory.for_snapshot(n_cells) < memory.per_rank)
    n_cells *= growth;
  return std::floor(std::min(n_cells, most));
}

void check_mesh_size(const Parameters &parameters, double n_cells, const int refinements,
                     const int n_components, const bool is_masked)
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

  const bool is_general =
      dim > 1 && (is_masked || !parameters.mesh.is_box() || !parameters.allows_fast_path());
  const MemoryBudget memory(parameters, n_components);
  const double for_steps = bytes_per_rank(parameters, is_general, n_cells, n_dofs);
  if (const double needed = for_steps + memory.for_snapshot(n_cells); needed > memory.per_rank)
    throw InputError(text(n_cells, " cells need about ", std::ceil(needed / 1e7) / 100.,
                          " GB of memory", world().size > 1 ? " per rank" : "",
                          ", but there are only ", std::floor(memory.per_rank / 1e7) / 100., " GB",
                          for_steps > memory.per_rank
                              ? ""
                              : "; without snapshots (Output/VTU = false) they would fit"),
                     path);
}
} // namespace ActiveFlux::internal
