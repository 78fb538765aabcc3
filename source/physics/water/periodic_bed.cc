#include <active_flux/base/world.h>
#include <active_flux/discretization/field_checks.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/physics/water/periodic_bed.h>

namespace ActiveFlux::internal
{
template <int dim>
void warn_of_step_at_periodic_sides(const ConservationLaw<dim> &law, const Layout<dim> &layout,
                                    const std::array<bool, std::size_t{dim}> &periodic)
{
  const auto bed = [&](const Position<dim> &x) { return law.field_values()->at(x, 0.)[0]; };
  const std::string jump = jump_at_periodic_sides<dim>(bed, layout, periodic);
  if (!jump.empty() && layout.topology->ranks.is_root())
    warn("Equation/Bed " + jump +
         ", so it has a step where these periodic sides meet; for a channel with a uniform slope, "
         "give its force as Equation/Source");
}

template void warn_of_step_at_periodic_sides<1>(const ConservationLaw<1> &, const Layout<1> &,
                                                const std::array<bool, 1> &);
template void warn_of_step_at_periodic_sides<2>(const ConservationLaw<2> &, const Layout<2> &,
                                                const std::array<bool, 2> &);
} // namespace ActiveFlux::internal
