#include <active_flux/equations/terrain.h>
#include <active_flux/laws/compiled_law.h>
#include <active_flux/laws/parts.h>

namespace ActiveFlux::internal
{
template <int dim>
Laws::Pointer<dim> water_on_terrain(const double gravity)
{
  return compile(WaterOnTerrain<dim>(gravity));
}

template Laws::Pointer<1> water_on_terrain<1>(double);
template Laws::Pointer<2> water_on_terrain<2>(double);
} // namespace ActiveFlux::internal
