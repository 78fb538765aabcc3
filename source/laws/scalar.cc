#include <active_flux/base/exceptions.h>
#include <active_flux/equations/continued_flux.h>
#include <active_flux/equations/formula.h>
#include <active_flux/laws/compiled_law.h>
#include <active_flux/laws/parts.h>

namespace ActiveFlux
{
template <int dim>
Laws::Pointer<dim> internal::scalar_law(const std::vector<std::string> &fluxes,
                                        const Constants &constants)
{
  if (fluxes.size() != 1 && fluxes.size() != dim)
    throw InputError(text("expected one flux", dim == 1 ? "" : " for each direction",
                          ", but found ", fluxes.size()));
  FormulaFlux flux;
  for (int d = 0; d < dim; ++d)
    flux.formulas.emplace_back(fluxes[d % fluxes.size()], constants);
  return compile(continued_law<dim>(flux));
}

template <int dim>
Laws::Pointer<dim> Laws::scalar(const std::vector<std::string> &fluxes,
                                const std::map<std::string, double> &constants)
{
  return internal::scalar_law<dim>(fluxes, constants);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Laws::Pointer<dim> internal::scalar_law<dim>(const std::vector<std::string> &,          \
                                                        const Constants &);                        \
  template Laws::Pointer<dim> Laws::scalar<dim>(const std::vector<std::string> &,                  \
                                                const std::map<std::string, double> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
