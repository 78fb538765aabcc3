#include <active_flux/base/exceptions.h>
#include <active_flux/equations/continued_flux.h>
#include <active_flux/equations/formula.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/compiled_law.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> scalar(const std::vector<std::string> &fluxes,
                    const std::map<std::string, double> &constants)
{
  if (fluxes.size() != 1 && fluxes.size() != dim)
    throw InputError(internal::text("expected one flux", dim == 1 ? "" : " for each direction",
                                    ", but found ", fluxes.size()));
  internal::FormulaFlux flux;
  for (int d = 0; d < dim; ++d)
    flux.formulas.emplace_back(fluxes[d % fluxes.size()], constants);
  return internal::compile(internal::continued_law<dim>(flux));
}

template Pointer<1> scalar<1>(const std::vector<std::string> &,
                              const std::map<std::string, double> &);
template Pointer<2> scalar<2>(const std::vector<std::string> &,
                              const std::map<std::string, double> &);
template Pointer<3> scalar<3>(const std::vector<std::string> &,
                              const std::map<std::string, double> &);
} // namespace ActiveFlux::Laws
