#include <active_flux/base/exceptions.h>
#include <active_flux/equations/model.h>
#include <active_flux/laws/check_waves.h>

namespace ActiveFlux
{
template <int dim>
void check_waves(const ConservationLaw<dim> &law, const Components &primitive)
{
  using namespace internal;
  if (!law.model().fault_in_waves)
    throw InputError("the equation has no function `waves`, so there are no eigenvectors to check");
  const auto n = static_cast<int>(primitive.size());
  if (n < law.bare().n_components() || n > law.n_components())
    throw InputError(
        text("the state has ", n, " components, but the equation has ", n_unknowns(law)));
  const std::string state = describe_state(law, primitive);
  if (!law.bare().is_admissible(law.bare().to_conserved(primitive)))
    throw InputError("the state (" + state + ") is not admissible");
  if (const std::string fault = law.model().fault_in_waves(primitive); !fault.empty())
    throw InputError("the waves are wrong in the state (" + state + "): " + fault);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void check_waves(const ConservationLaw<dim> &, const Components &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
