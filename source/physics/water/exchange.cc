#include <active_flux/input/expression.h>
#include <active_flux/input/text.h>
#include <active_flux/laws/extended_law.h>
#include <active_flux/physics/gas/fluid_model.h>
#include <active_flux/physics/water/exchange.h>
#include <active_flux/physics/water/laws.h>

namespace ActiveFlux
{
namespace internal
{
namespace
{
template <int dim>
LocalFormula<dim> formula_in_depth(const std::string &formula, const Constants &constants,
                                   const std::string &parameter)
{
  if (formula.find(';') != std::string::npos)
    throw InputError("expected one formula, but found '" + formula + "'");
  std::vector<std::string> names = time_and_position(dim);
  names.emplace_back("depth");
  return {Formula(formula, constants, names), parameter, names.back()};
}

/// `water` after `change(its exchange)`. `what` is added by that.
template <int dim, class Function>
Laws::Pointer<dim> with_exchange(const Laws::Pointer<dim> &water, const std::string &what,
                                 const Function &change)
{
  if (!is_water(*water))
    throw InputError("only shallow-water has " + what);
  auto parts = ExtendedLaw<dim>::parts_of(water);
  change(parts.exchange);
  return std::make_shared<ExtendedLaw<dim>>(parts);
}

template <int dim>
Laws::Pointer<dim> add_inflow(const Laws::Pointer<dim> &water, const Position<dim> &position,
                              const std::string &discharge, const Constants &constants)
{
  return with_exchange<dim>(water, "inflows", [&](Exchange<dim> &exchange) {
    exchange.point_sources.push_back(
        {position, Formula(discharge, constants, {"t"}), "Equation/Inflows"});
  });
}

template <int dim>
Laws::Pointer<dim> add_infiltration(const Laws::Pointer<dim> &water, const std::string &rate,
                                    const Constants &constants)
{
  return with_exchange<dim>(water, "infiltration", [&](Exchange<dim> &exchange) {
    exchange.sink = formula_in_depth<dim>(rate, constants, "Equation/Infiltration");
  });
}

template <int dim>
Laws::Pointer<dim> add_manning(const Laws::Pointer<dim> &water, const LocalFormula<dim> &manning)
{
  return with_exchange<dim>(water, "Manning's friction", [&](Exchange<dim> &exchange) {
    if (water->abilities().n_stored_fields != 1)
      throw InputError("this needs water from Laws::on_terrain, with a bed and without friction");
    if (manning.formula.uses(0))
      throw InputError("may depend on the position and the depth, but not on t");
    exchange.coefficient = manning;
  });
}

/// For an item such as "200, 150: river(t)".
template <int dim>
Laws::Pointer<dim> read_inflow(const Laws::Pointer<dim> &water, const std::string &item,
                               const Constants &constants)
{
  // The discharge may have a colon of its own.
  const std::size_t colon = item.find(':');
  const bool has_discharge =
      colon != std::string::npos && item.find_first_not_of(' ', colon + 1) != std::string::npos;
  const auto position =
      has_discharge ? read_position<dim>(item.substr(0, colon), constants) : std::nullopt;
  if (!position)
    throw InputError(text("expected '", std::string("x, y, z").substr(0, 3 * dim - 2),
                          ": discharge', with semicolons between inflows, but found '", item,
                          '\''));
  return add_inflow<dim>(water, *position, item.substr(colon + 1), constants);
}
} // namespace

template <int dim>
bool is_water(const ConservationLaw<dim> &law)
{
  const auto *fluid = std::any_cast<FluidModel>(&law.model().recipe);
  return fluid != nullptr && fluid->kind == FluidModel::water;
}

template <int dim>
std::optional<LocalFormula<dim>> manning_in_depth(const EquationInput &input)
{
  const std::string formula = input.text_of("Manning");
  if (formula.empty() || input.constants.count("depth") > 0)
    return std::nullopt;
  const std::string path = "Equation/Manning";
  const LocalFormula<dim> manning =
      blaming(path, [&] { return formula_in_depth<dim>(formula, input.constants, path); });
  return manning.formula.uses(dim + 1) ? std::optional(manning) : std::nullopt;
}

template <int dim>
Laws::Pointer<dim> with_water_exchange(Laws::Pointer<dim> law, const EquationInput &input,
                                       const std::optional<LocalFormula<dim>> &manning)
{
  if (manning)
    law = blaming("Equation/Manning", [&] { return add_manning<dim>(law, *manning); });
  for (const std::string &item : split_list(input.text_of("Inflows"), ';'))
    law = blaming("Equation/Inflows", [&] { return read_inflow<dim>(law, item, input.constants); });
  if (const std::string rate = input.text_of("Infiltration"); !rate.empty())
    law = blaming("Equation/Infiltration",
                  [&] { return add_infiltration<dim>(law, rate, input.constants); });
  return law;
}
} // namespace internal

template <int dim>
Laws::Pointer<dim> Laws::with_inflow(const Pointer<dim> &water, const Position<dim> &position,
                                     const std::string &discharge,
                                     const std::map<std::string, double> &constants)
{
  return internal::add_inflow<dim>(water, position, discharge, constants);
}

template <int dim>
Laws::Pointer<dim> Laws::with_infiltration(const Pointer<dim> &water, const std::string &rate,
                                           const std::map<std::string, double> &constants)
{
  return internal::add_infiltration<dim>(water, rate, constants);
}

template <int dim>
Laws::Pointer<dim> Laws::with_manning(const Pointer<dim> &water, const std::string &manning,
                                      const std::map<std::string, double> &constants)
{
  return internal::add_manning<dim>(
      water, internal::formula_in_depth<dim>(manning, constants, "Equation/Manning"));
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template bool internal::is_water(const ConservationLaw<dim> &);                                  \
  template std::optional<internal::LocalFormula<(dim)>> internal::manning_in_depth<dim>(           \
      const internal::EquationInput &);                                                            \
  template Laws::Pointer<dim> internal::with_water_exchange<dim>(                                  \
      Laws::Pointer<dim>, const internal::EquationInput &,                                         \
      const std::optional<internal::LocalFormula<(dim)>> &);                                       \
  template Laws::Pointer<dim> Laws::with_inflow<dim>(const Pointer<dim> &, const Position<dim> &,  \
                                                     const std::string &,                          \
                                                     const std::map<std::string, double> &);       \
  template Laws::Pointer<dim> Laws::with_infiltration<dim>(                                        \
      const Pointer<dim> &, const std::string &, const std::map<std::string, double> &);           \
  template Laws::Pointer<dim> Laws::with_manning<dim>(const Pointer<dim> &, const std::string &,   \
                                                      const std::map<std::string, double> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
