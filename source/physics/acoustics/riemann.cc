#include <active_flux/physics/acoustics/riemann.h>

namespace ActiveFlux::internal
{
RiemannSolver acoustic_riemann_solver()
{
  return [](const Components &left, const Components &right) {
    const double rightward = 0.5 * (left[0] + left[1]);
    const double leftward = 0.5 * (right[0] - right[1]);
    const Components middle = {rightward + leftward, rightward - leftward};
    return RiemannFan{-1., 1., [=](const double xi) {
                        return xi < -1. ? left : xi > 1. ? right : middle;
                      }};
  };
}
} // namespace ActiveFlux::internal
