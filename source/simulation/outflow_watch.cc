#include <active_flux/base/exceptions.h>
#include <active_flux/base/world.h>
#include <active_flux/simulation/outflow_watch.h>

#include <cmath>

namespace ActiveFlux::internal
{
void OutflowWatch::check(const History &history, const double time, const double mass)
{
  constexpr double notable_fraction = 0.02;
  if (std::max(history.uncertain_inflow, history.uncertain_outflow) <= notable_fraction * mass)
    return;
  has_warned = true;
  const auto percent = [&](const double part) { return std::round(100. * part / mass); };
  warn(text("by t = ", time, ", the outflow sides have let in ", percent(history.uncertain_inflow),
            "% of the mass, and drained ", percent(history.uncertain_outflow),
            "% in subsonic flow. They do not know the pressure or the level beyond them, so the "
            "result may be wrong. Use far-field for open air or sea, subsonic-outflow for an "
            "outlet, or wall where nothing is to enter; see Boundary/Default"));
}
} // namespace ActiveFlux::internal
