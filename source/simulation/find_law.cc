#include <active_flux/schemes/laws.h>
#include <active_flux/simulation/input/expression.h>
#include <active_flux/simulation/input/text.h>
#include <active_flux/simulation/registry.h>
#include <active_flux/simulation/setup.h>

#include <dlfcn.h>

namespace ActiveFlux::internal
{
namespace
{
void load(const std::filesystem::path &library)
{
  if (dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE) == nullptr)
    throw InputError(text("cannot load ", dlerror()), "Equation/Libraries");
}

template <int dim>
using Catalogue = ParameterTable::Choices<std::function<NamedLaw<dim>()>>;

template <int dim>
void add_registered(Catalogue<dim> &catalogue)
{
  const auto is_listed = [&](const std::string &name) {
    return std::any_of(catalogue.begin(), catalogue.end(), [&](const auto &entry) {
      return canonical(entry.first) == canonical(name);
    });
  };
  for (const auto &entry : registry<dim>()) {
    if (is_listed(entry.first))
      throw InputError("the name '" + entry.first + "' is registered twice", "Equation/Libraries");
    catalogue.emplace_back(entry.first, [entry] { return NamedLaw<dim>{entry.second}; });
  }
  for (const auto &entry : registry<3 - dim>())
    if (!is_listed(entry.first))
      catalogue.emplace_back(entry.first, [name = entry.first]() -> NamedLaw<dim> {
        throw InputError(text('\'', name, "' is registered for ", 3 - dim, "D only"));
      });
}
} // namespace

template <int dim>
Registry<dim> &registry()
{
  static Registry<dim> laws;
  return laws;
}

template <int dim>
NamedLaw<dim> find_law(const EquationParameters &p, const Constants &constants)
{
  using Law = NamedLaw<dim>;
  const auto scalar = [&] {
    if (p.flux.empty())
      throw InputError("a scalar law needs a flux, such as q^3/3");
    // A mistake gets the same message as in any other expression.
    const Expression checked(p.flux, {"q"}, constants);
    return Law{Laws::scalar<dim>(split_list(p.flux, ';'), constants)};
  };
  const auto p_system = [&]() -> Law {
    if constexpr (dim == 1)
      return {Laws::p_system(p.gamma), p_system_riemann_solver(p.gamma)};
    throw InputError("the p-system exists in 1D only");
  };
  Catalogue<dim> catalogue = {
      {"advection",
       [&] {
         return Law{Laws::advection<dim>(per_direction<dim>(p.velocity, "Equation/Velocity"))};
       }},
      {"burgers", [] { return Law{Laws::burgers<dim>()}; }},
      {"quartic", [] { return Law{Laws::quartic<dim>()}; }},
      {"scalar", [&] { return blaming("Equation/Flux", scalar); }},
      {"p-system", p_system},
      {"isentropic-euler",
       [&] {
         return Law{Laws::isentropic_euler<dim>(p.gamma, p.K),
                    isentropic_riemann_solver(p.gamma, p.K)};
       }},
      {"euler",
       [&] {
         return Law{Laws::euler<dim>(p.gamma), euler_riemann_solver(p.gamma)};
       }},
      {"shallow-water",
       [&] {
         return Law{Laws::shallow_water<dim>(p.gravity),
                    isentropic_riemann_solver(2., p.gravity / 2.)};
       }},
      {"acoustics", [] {
         return Law{Laws::acoustics<dim>(), acoustic_riemann_solver()};
       }}};

  std::for_each(p.libraries.begin(), p.libraries.end(), load);
  add_registered<dim>(catalogue);

  Law result = blaming("Equation/Name", [&] {
    return catalogue[ParameterTable::choose(p.name, ParameterTable::names_of(catalogue))].second();
  });
  if (!p.source.empty())
    result.law = blaming("Equation/Source", [&] {
      return Laws::with_source(*result.law, split_list(p.source, ';'), constants);
    });
  return result;
}

template Registry<1> &registry<1>();
template Registry<2> &registry<2>();

template NamedLaw<1> find_law(const EquationParameters &, const Constants &);
template NamedLaw<2> find_law(const EquationParameters &, const Constants &);
} // namespace ActiveFlux::internal
