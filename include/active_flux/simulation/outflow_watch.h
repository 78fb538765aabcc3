#pragma once

#include <active_flux/time/history.h>

namespace ActiveFlux::internal
{
/// An `outflow` side does not know the pressure or the level beyond it. This tells the user once if
/// a notable part of the fluid has crossed such sides where that matters.
class OutflowWatch
{
public:
  /// Whether a call to `check` may still warn.
  bool is_curious(const History &history) const
  {
    return !has_warned && history.uncertain_inflow + history.uncertain_outflow > 0.;
  }

  /// `mass` is the larger one of the domain's initial and present mass.
  void check(const History &history, double time, double mass);

private:
  bool has_warned = false;
};
} // namespace ActiveFlux::internal
