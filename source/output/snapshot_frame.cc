#include <active_flux/base/exceptions.h>
#include <active_flux/output/snapshot_frame.h>

#include <cmath>
#include <iomanip>

namespace ActiveFlux::internal
{
std::string describe(const SnapshotFrame &frame, const int dim)
{
  std::string changes;
  for (int d = 0; d < dim; ++d) {
    const double origin = frame.origin[d];
    std::string held(1, "xyz"[d]);
    if (origin != 0.)
      held += (origin > 0. ? " - " : " + ") + text(std::setprecision(15), std::abs(origin));
    if (frame.scale[d] != 1.)
      held = text(origin != 0. ? text('(', held, ')') : held, " / ", frame.scale[d]);
    if (held.size() > 1)
      changes += ", " + held;
  }
  for (const auto &[name, scale] : frame.value_scales)
    changes += text(", ", name, " / ", scale);

  std::string lines;
  if (!changes.empty())
    lines = "To fit single precision, the VTU files hold" + changes.substr(1) +
            ". Their field data give the origin and the scales.\n";
  if (frame.loses_cells)
    lines += "The smallest cells collapse in the single precision of the VTU files. Output/Tables "
             "gives their positions in full.\n";
  return lines;
}
} // namespace ActiveFlux::internal
