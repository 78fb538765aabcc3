#include <active_flux/input/expression.h>
#include <active_flux/input/parameters.h>
#include <active_flux/input/text.h>
#include <active_flux/laws/catalogue.h>
#include <active_flux/laws/load_kernel.h>
#include <active_flux/physics/scalar/advection.h>
#include <active_flux/physics/scalar/burgers.h>
#include <active_flux/physics/scalar/formula_flux.h>
#include <active_flux/physics/scalar/laws.h>
#include <active_flux/physics/scalar/module.h>
#include <active_flux/physics/scalar/quartic.h>

namespace ActiveFlux
{
namespace internal
{
namespace
{
template <int dim>
Laws::Pointer<dim> with_formula_flux(const std::vector<std::string> &fluxes,
                                     const Constants &constants)
{
  if (fluxes.size() != 1 && fluxes.size() != dim)
    throw InputError(text("expected one flux", dim == 1 ? "" : " for each direction",
                          ", but found ", fluxes.size()));
  FormulaFlux flux;
  for (int d = 0; d < dim; ++d)
    flux.formulas.emplace_back(fluxes[d % fluxes.size()], constants);
  return built_in("scalar", continued_law<dim>(flux));
}

template <int dim>
NamedLaw<dim> read_scalar_law(const EquationInput &input)
{
  return blaming("Equation/Flux", [&] {
    const std::string flux = input.text_of("Flux");
    if (flux.empty())
      throw InputError("a scalar law needs a flux, such as q^3/3");
    const std::vector<std::string> items = split_list(flux, ';');
    NamedLaw<dim> named = {with_formula_flux<dim>(items, input.constants)};
    for (const std::string &item : items)
      named.flux_formulas.emplace_back(item, input.constants, std::vector<std::string>{"q"});
    return named;
  });
}

/// The velocity is given by numbers or by formulas.
template <int dim>
NamedLaw<dim> read_advection(const EquationInput &input)
{
  const std::string path = "Equation/Velocity";
  const std::string velocity = input.text_of("Velocity");
  const std::vector<std::string> items =
      split_list(velocity, split_list(velocity, ';').size() > 1 ? ';' : ',');
  std::vector<double> numbers;
  for (const std::string &item : items) {
    const Formula formula =
        blaming(path, [&] { return Formula(item, input.constants, time_and_position(dim)); });
    bool varies = false;
    for (int v = 0; v <= dim; ++v)
      varies = varies || formula.uses(v);
    if (!varies)
      numbers.push_back(blaming(path, [&] { return to_number(item, input.constants); }));
  }
  if (numbers.size() == items.size())
    return {Laws::advection<dim>(per_direction<dim>(numbers, path))};
  return {
      input.with_fields(built_in("varying-advection", VaryingAdvection<dim>()), "Velocity", items)};
}
} // namespace

template <int dim>
Physics<dim> scalar_physics()
{
  Physics<dim> physics;
  physics.declare_parameters = [](ParameterTable &table) {
    table.add_numbers_or_formulas(
        {"Equation/Velocity", "1",
         "For advection: a number for each direction, or formulas in x, y, "
         "z and t, such as `-y; x`."});
    table.add_text({"Equation/Flux", "",
                    "For scalar: a formula in q for each direction, such as `sin(q); cos(q)`."});
  };
  physics.equations = {
      {"advection", read_advection<dim>},
      {"burgers", [](const EquationInput &) { return NamedLaw<dim>{Laws::burgers<dim>()}; }},
      {"quartic", [](const EquationInput &) { return NamedLaw<dim>{Laws::quartic<dim>()}; }},
      {"scalar", read_scalar_law<dim>}};
  return physics;
}
} // namespace internal

template <int dim>
Laws::Pointer<dim> Laws::advection(const Position<dim> &velocity)
{
  return internal::built_in("advection", Advection<dim>({velocity}));
}

template <int dim>
Laws::Pointer<dim> Laws::varying_advection(const TimeField<dim> &velocity, const bool is_steady)
{
  return with_fields<dim>(
      internal::built_in("varying-advection", internal::VaryingAdvection<dim>()), velocity,
      is_steady);
}

template <int dim>
Laws::Pointer<dim> Laws::burgers()
{
  return internal::built_in("burgers", Burgers<dim>());
}

template <int dim>
Laws::Pointer<dim> Laws::quartic()
{
  return internal::built_in("quartic", Quartic<dim>());
}

template <int dim>
Laws::Pointer<dim> Laws::scalar(const std::vector<std::string> &fluxes,
                                const std::map<std::string, double> &constants)
{
  return internal::with_formula_flux<dim>(fluxes, constants);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template internal::Physics<dim> internal::scalar_physics<dim>();                                 \
  template Laws::Pointer<dim> Laws::advection<dim>(const Position<dim> &);                         \
  template Laws::Pointer<dim> Laws::varying_advection<dim>(const TimeField<dim> &, bool);          \
  template Laws::Pointer<dim> Laws::burgers<dim>();                                                \
  template Laws::Pointer<dim> Laws::quartic<dim>();                                                \
  template Laws::Pointer<dim> Laws::scalar<dim>(const std::vector<std::string> &,                  \
                                                const std::map<std::string, double> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
