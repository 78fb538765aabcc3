#include <active_flux/laws/catalogue.h>
#include <active_flux/laws/load_kernel.h>
#include <active_flux/physics/acoustics/acoustics.h>
#include <active_flux/physics/acoustics/laws.h>
#include <active_flux/physics/acoustics/riemann.h>

namespace ActiveFlux
{
namespace internal
{
template <int dim>
Physics<dim> acoustics_physics()
{
  Physics<dim> physics;
  physics.equations = {{"acoustics", [](const EquationInput &) {
                          return NamedLaw<dim>{Laws::acoustics<dim>(), acoustic_riemann_solver()};
                        }}};
  return physics;
}
} // namespace internal

template <int dim>
Laws::Pointer<dim> Laws::acoustics()
{
  return internal::built_in("acoustics", Acoustics<dim>());
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template internal::Physics<dim> internal::acoustics_physics<dim>();                              \
  template Laws::Pointer<dim> Laws::acoustics<dim>();
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
