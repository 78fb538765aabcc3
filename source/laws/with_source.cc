#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/formula_mean.h>
#include <active_flux/equations/exchange.h>
#include <active_flux/equations/formula/map_calls.h>
#include <active_flux/equations/formula/separation.h>
#include <active_flux/equations/source_formulas.h>
#include <active_flux/laws/catalogue.h>

namespace ActiveFlux
{
namespace internal
{
namespace
{
/// In the formulas `in_position`, the given fields that have a definition stand for that. A source
/// that depends on nothing else is then given as a whole.
std::shared_ptr<const SeparatedSource> separated_source(const std::vector<Formula> &formulas,
                                                        const std::vector<Formula> &in_position,
                                                        const int dim)
{
  const auto source = std::make_shared<SeparatedSource>();
  std::vector<Formula> rests;
  for (const Formula &formula : formulas) {
    Separation parts = separate(in_position[rests.size()], dim);
    if (!parts.rest.is_zero())
      parts = separate(formula, dim);
    for (const auto &[of_position, of_time] : parts.products)
      source->given.push_back(
          {static_cast<int>(rests.size()), of_position, of_time, std::make_shared<MeanCache>()});
    rests.push_back(parts.rest);
    const std::vector<double> times = times_of_series(parts.rest);
    source->series_times.insert(source->series_times.end(), times.begin(), times.end());
  }
  std::sort(source->series_times.begin(), source->series_times.end());
  if (!std::all_of(rests.begin(), rests.end(), [](const Formula &f) { return f.is_zero(); }))
    source->rest.emplace(rests);
  return source;
}
} // namespace
} // namespace internal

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
  std::vector<std::string> undefined = names;
  for (std::size_t v = 1 + dim + 2 * n; v < names.size(); ++v)
    if (constants.definitions.count(names[v]) > 0)
      undefined[v].clear();
  std::vector<Formula> compiled, in_position;
  for (std::size_t c = 0; c < n; ++c) {
    compiled.emplace_back(formulas[c], constants, names, c);
    in_position.emplace_back(formulas[c], constants, undefined, c);
  }
  if (law.exchange() && law.exchange()->coefficient &&
      SourceFormulas(compiled).uses(static_cast<int>(names.size()) - 1))
    throw InputError(text("cannot use '", names.back(), "', since ",
                          law.exchange()->coefficient->parameter,
                          " depends on the state; write its formula here"));
  for (const Variables &variables : {law.conserved_variables(), law.primitive_variables()})
    for (const Component &component : components_of(variables, dim))
      names.push_back(component.name);
  for (std::size_t c = n; c < formulas.size(); ++c)
    if (!Formula(formulas[c], constants, names).is_zero())
      throw InputError("a tracer can have no source, so its formula must be 0 or left out; to let "
                       "one in, use a prescribed boundary");
  return law.with_source(
      std::make_shared<SourceFormulas>(compiled, separated_source(compiled, in_position, dim)));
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
