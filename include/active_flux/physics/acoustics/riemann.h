#pragma once

#include <active_flux/equations/exact/riemann_fan.h>

namespace ActiveFlux::internal
{
RiemannSolver acoustic_riemann_solver();
} // namespace ActiveFlux::internal
