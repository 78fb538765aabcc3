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
Laws::Pointer<dim> add_manning(const Laws::Pointer<dim> &water, const std::string &manning,
                               const Constants &constants)
{
  return with_exchange<dim>(water, "Manning's friction", [&](Exchange<dim> &exchange) {
    if (water->abilities().n_stored_fields != 1)
      throw InputError("this needs water from Laws::on_terrain, with a bed and without friction");
    exchange.coefficient = formula_in_depth<dim>(manning, constants, "Equation/Manning");
    if (exchange.coefficient->formula.uses(0))
      throw InputError("may depend on the position and the depth, but not on t");
  });
}

/// For an item such as "200, 150: river(t)".
template <int dim>
Laws::Pointer<dim> read_inflow(const Laws::Pointer<dim> &water, const std::string &item,
                               const Constants &constants)
{
  // The discharge may have a colon of its own.
  const std::size_t colon = item.find(':');
  const std::vector<std::string> coordinates = split_list(item.substr(0, colon), ',');
  if (colon == std::string::npos || coordinates.size() != dim ||
      item.find_first_not_of(' ', colon + 1) == std::string::npos)
    throw InputError(text("expected '", std::string("x, y, z").substr(0, 3 * dim - 2),
                          ": discharge', with semicolons between inflows, but found '", item,
                          '\''));
  Position<dim> position;
  for (int d = 0; d < dim; ++d)
    position[d] = to_number(coordinates[d], constants);
  return add_inflow<dim>(water, position, item.substr(colon + 1), constants);
}
} // namespace

template <int dim>
bool is_water(const ConservationLaw<dim> &law)
{
  const auto *fluid = std::any_cast<FluidModel>(&law.model().recipe);
  return fluid != nullptr && fluid->kind == FluidModel::water;
}

template <int dim>
bool manning_takes_depth(const EquationInput &input)
{
  const std::string manning = input.text_of("Manning");
  const std::string path = "Equation/Manning";
  return !manning.empty() && input.constants.count("depth") == 0 && blaming(path, [&] {
    return formula_in_depth<dim>(manning, input.constants, path).formula.uses(dim + 1);
  });
}

template <int dim>
Laws::Pointer<dim> with_water_exchange(Laws::Pointer<dim> law, const EquationInput &input)
{
  if (manning_takes_depth<dim>(input))
    law = blaming("Equation/Manning",
                  [&] { return add_manning<dim>(law, input.text_of("Manning"), input.constants); });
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
  return internal::add_manning<dim>(water, manning, constants);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template bool internal::is_water(const ConservationLaw<dim> &);                                  \
  template bool internal::manning_takes_depth<dim>(const internal::EquationInput &);               \
  template Laws::Pointer<dim> internal::with_water_exchange<dim>(Laws::Pointer<dim>,               \
                                                                 const internal::EquationInput &); \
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
