#include <active_flux/input/expression.h>
#include <active_flux/input/text.h>
#include <active_flux/laws/parts.h>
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
void add_registered(const EquationParameters &parameters, Catalogue<dim> &catalogue)
{
  const auto is_listed = [&](const std::string &name) {
    return std::any_of(catalogue.begin(), catalogue.end(), [&](const auto &entry) {
      return canonical(entry.first) == canonical(name);
    });
  };
  std::map<std::string, std::string> elsewhere;
  for (const RegisteredLaw &entry : registry())
    if (entry.dimension() != dim)
      elsewhere[entry.name] +=
          text(elsewhere[entry.name].empty() ? "" : " and ", entry.dimension(), 'D');
    else if (is_listed(entry.name))
      throw InputError("the name '" + entry.name + "' is registered twice", "Equation/Libraries");
    else
      catalogue.emplace_back(entry.name, [&] {
        return NamedLaw<dim>{std::get<dim - 1>(entry.make)(*parameters.registered.at(entry.name))};
      });
  for (const auto &entry : elsewhere)
    if (!is_listed(entry.first))
      catalogue.emplace_back(entry.first, [entry]() -> NamedLaw<dim> {
        throw InputError(text('\'', entry.first, "' is registered for ", entry.second, " only"));
      });
}
} // namespace

std::vector<RegisteredLaw> &registry()
{
  static std::vector<RegisteredLaw> laws;
  return laws;
}

void load_equations(Parameters &parameters)
{
  EquationParameters &equation = parameters.equation;
  std::for_each(equation.libraries.begin(), equation.libraries.end(), load);
  // An equation has the same parameters in all of its dimensions.
  for (const RegisteredLaw &entry : registry())
    if (equation.registered.count(entry.name) == 0)
      equation.registered[entry.name] =
          parameters.table.adopt("Equation/" + entry.name, [&](dealii::ParameterHandler &prm) {
            for (const RegisteredLaw &same : registry())
              if (same.name == entry.name)
                same.declare_parameters(prm);
          });
}

template <int dim>
NamedLaw<dim> find_law(const Parameters &parameters)
{
  const EquationParameters &p = parameters.equation;
  const Constants constants = parameters.constants();
  using Law = NamedLaw<dim>;
  const auto scalar = [&] {
    if (p.flux.empty())
      throw InputError("a scalar law needs a flux, such as q^3/3");
    return Law{scalar_law<dim>(split_list(p.flux, ';'), constants)};
  };
  const auto gamma_above_one = [&] {
    if (p.gamma <= 1.)
      throw InputError("must be above 1, but is 1; the isothermal gas is isentropic-euler",
                       "Equation/Gamma");
    return p.gamma;
  };
  const auto p_system = [&]() -> Law {
    if constexpr (dim == 1)
      return {Laws::p_system(gamma_above_one()), p_system_riemann_solver(p.gamma)};
    throw InputError("the p-system exists in 1D only");
  };
  Catalogue<dim> catalogue = {
      {"advection", [&] { return Law{find_advection<dim>(p.velocity, constants)}; }},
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
         return Law{Laws::euler<dim>(gamma_above_one()), euler_riemann_solver(p.gamma)};
       }},
      {"shallow-water",
       [&] {
         return Law{Laws::shallow_water<dim>(p.gravity),
                    isentropic_riemann_solver(2., p.gravity / 2.)};
       }},
      {"acoustics", [] {
         return Law{Laws::acoustics<dim>(), acoustic_riemann_solver()};
       }}};

  add_registered<dim>(p, catalogue);

  Law result = blaming("Equation/Name", [&] {
    return catalogue[ParameterTable::choose(p.name, ParameterTable::names_of(catalogue))].second();
  });
  result.law = extend_law(result.law, parameters);
  if (!p.source.empty())
    result.law = blaming("Equation/Source", [&] {
      return with_formulas_as_source(*result.law, split_list(p.source, ';'), constants);
    });
  return result;
}

template NamedLaw<1> find_law(const Parameters &);
template NamedLaw<2> find_law(const Parameters &);
template NamedLaw<3> find_law(const Parameters &);
} // namespace ActiveFlux::internal
