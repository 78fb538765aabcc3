#include <active_flux/base/world.h>
#include <active_flux/simulation/cell_limit.h>

#include <utility>

namespace ActiveFlux::internal
{
void CellLimit::operator()(const double time, const double n_cells, const bool is_limited)
{
  if (is_limited && !std::exchange(has_warned, true))
    warn(text("at t = ", time, ", refinement has reached Maximum cells = ", most,
              "; the smoothest parts stay coarser than the tolerance asks"));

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
