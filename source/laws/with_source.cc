#include <active_flux/base/exceptions.h>
#include <active_flux/equations/source_formulas.h>
#include <active_flux/laws/built_in.h>

namespace ActiveFlux::Laws
{
template <int dim>
Pointer<dim> with_source(const ConservationLaw<dim> &law, const std::vector<std::string> &formulas,
                         const std::map<std::string, double> &constants)
{
  using namespace internal;
  if (static_cast<int>(formulas.size()) != law.n_components())
    throw InputError(text("expected ", law.n_components(),
                          " components, one for each conserved "
                          "variable, but found ",
                          formulas.size()));
  std::vector<std::string> names = {"t", "x", "y", "z"};
  names.resize(1 + dim);
  for (const Variables &variables : {law.conserved_variables(), law.primitive_variables()})
    for (const Component &component : components_of(variables, dim))
      names.push_back(component.name);
  std::vector<Formula> compiled;
  compiled.reserve(formulas.size());
  for (const std::string &formula : formulas)
    compiled.emplace_back(formula, constants, names, compiled.size());
  return law.with_source(std::make_shared<SourceFormulas>(std::move(compiled)));
}

template Pointer<1> with_source(const ConservationLaw<1> &, const std::vector<std::string> &,
                                const std::map<std::string, double> &);
template Pointer<2> with_source(const ConservationLaw<2> &, const std::vector<std::string> &,
                                const std::map<std::string, double> &);
template Pointer<3> with_source(const ConservationLaw<3> &, const std::vector<std::string> &,
                                const std::map<std::string, double> &);
} // namespace ActiveFlux::Laws
