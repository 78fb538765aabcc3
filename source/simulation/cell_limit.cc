#include <active_flux/base/world.h>
#include <active_flux/simulation/cell_limit.h>

#include <iostream>
#include <utility>

namespace ActiveFlux::internal
{
CellLimit::CellLimit(const Parameters &parameters, const std::size_t n_initial_cells)
    : most(parameters.refinement.maximum_cells)
{
  if (most > 0 && most < n_initial_cells)
    throw InputError(text("is ", most, ", but the initial mesh has ", n_initial_cells, " cells"),
                     "Refinement/Maximum cells");
}

void CellLimit::note_shortage(const double time)
{
  if (!std::exchange(has_warned, true) && world().is_root())
    std::cerr << "active-flux: warning: at t = " << time
              << ", refinement has reached Maximum cells = " << most
              << "; the smoothest parts stay coarser than the tolerance asks\n";
}

void CellLimit::require_room(const double n_cells, const double fitting, const double time)
{
  if (n_cells <= fitting)
    return;
  const std::string cause =
      text("the mesh would grow to ", static_cast<std::size_t>(n_cells), " cells, but only about ",
           static_cast<std::size_t>(fitting),
           " fit into the memory; set Refinement/Maximum cells below that, or use more machines");
  if (time > 0.)
    throw RunError(text("at t = ", time, ", ", cause));
  throw InputError(cause, "Refinement/Levels");
}
} // namespace ActiveFlux::internal
