#pragma once

#include <active_flux/base/components.h>

#include <string>

namespace ActiveFlux
{
/// A named function of the position, the time and the conserved variables.
template <int dim>
struct DerivedVariable
{
  std::string name;

  /// It may be called from several threads.
  std::function<double(const Position<dim> &, double, const Components &)> value;

  /// If it does not, a cell whose state has not changed is skipped when maxima are tracked.
  bool depends_on_time = true;

  /// Any text that identifies the function, such as its formula. A checkpoint keeps it with the
  /// maxima of the variable, and a run with another text cannot continue those.
  std::string definition = {};
};
} // namespace ActiveFlux
