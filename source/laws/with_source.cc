#include <active_flux/base/exceptions.h>
#include <active_flux/equations/source_formulas.h>
#include <active_flux/laws/catalogue.h>

namespace ActiveFlux
{
template <int dim>
Laws::Pointer<dim> internal::with_formulas_as_source(const ConservationLaw<dim> &law,
                                                     const std::vector<std::string> &formulas,
                                                     const Constants &constants)
{
  const ConservationLaw<dim> &bare = law.bare();
  const auto n = static_cast<std::size_t>(bare.n_components());
  if (formulas.size() != n && static_cast<int>(formulas.size()) != n_unknowns(law))
    throw InputError(text("expected ", n_unknowns(law),
                          " components, one for each conserved "
                          "variable, but found ",
                          formulas.size()));
  std::vector<std::string> names = time_and_position(dim);
  for (const Variables &variables :
       {bare.conserved_variables(), bare.primitive_variables(), bare.given_fields()})
    for (const Component &component : components_of(variables, dim))
      names.push_back(component.name);
  std::vector<Formula> compiled;
  compiled.reserve(formulas.size());
  for (std::size_t c = 0; c < n; ++c)
    compiled.emplace_back(formulas[c], constants, names, c);
  for (const Variables &variables : {law.conserved_variables(), law.primitive_variables()})
    for (const Component &component : components_of(variables, dim))
      names.push_back(component.name);
  for (std::size_t c = n; c < formulas.size(); ++c)
    if (!Formula(formulas[c], constants, names).is_zero())
      throw InputError("a tracer can have no source, so its formula must be 0 or left out; to let "
                       "one in, use a prescribed boundary");
  return law.with_source(std::make_shared<SourceFormulas>(std::move(compiled)));
}

template <int dim>
Laws::Pointer<dim> Laws::with_source(const ConservationLaw<dim> &law,
                                     const std::vector<std::string> &formulas,
                                     const std::map<std::string, double> &constants)
{
  return internal::with_formulas_as_source(law, formulas, constants);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Laws::Pointer<dim> internal::with_formulas_as_source(                                   \
      const ConservationLaw<dim> &, const std::vector<std::string> &, const Constants &);          \
  template Laws::Pointer<dim> Laws::with_source(const ConservationLaw<dim> &,                      \
                                                const std::vector<std::string> &,                  \
                                                const std::map<std::string, double> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
