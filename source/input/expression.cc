#include <active_flux/base/exceptions.h>
#include <active_flux/equations/formula.h>
#include <active_flux/equations/formula/bounds.h>
#include <active_flux/equations/formula/scanner.h>
#include <active_flux/input/expression.h>
#include <active_flux/input/text.h>

#include <boost/algorithm/string.hpp>

namespace ActiveFlux::internal
{
namespace
{
double finite_number(const std::string &formula, const Constants &constants, const int stream)
{
  if (formula.empty() || formula.find(';') != std::string::npos)
    throw InputError("expected one number, but found '" + formula + "'");
  const auto x = Formula(formula, constants, {}, stream).checked_value(nullptr);
  if (!std::isfinite(x))
    throw InputError("'" + formula + "' is not a finite number");
  return x;
}
} // namespace

Expression::Expression(const std::string &formulas, const std::vector<std::string> &variables,
                       const Constants &constants)
{
  const std::vector<std::string> texts = split_list(formulas, ';');
  if (texts.empty() || texts.size() > max_components)
    throw InputError(text("expected 1 to ", max_components, " formulas"));
  for (const std::string &variable : variables)
    if (constants.count(variable) > 0)
      throw InputError("'" + variable + "' is a variable, and cannot be a constant too");

  std::vector<Formula> compiled;
  compiled.reserve(texts.size());
  for (const std::string &formula : texts)
    compiled.emplace_back(formula, constants, variables, compiled.size());
  components = std::make_shared<const std::vector<Formula>>(std::move(compiled));
}

int Expression::n_components() const
{
  return static_cast<int>(components->size());
}

bool Expression::uses(const int variable) const
{
  return std::any_of(components->begin(), components->end(),
                     [&](const Formula &formula) { return formula.uses(variable); });
}

Components Expression::operator()(const Arguments &arguments) const
{
  Components values;
  for (const Formula &formula : *components)
    values.push_back(formula.checked_value(arguments.data()));
  return values;
}

bool Expression::is_constant_between(const Arguments &lower, const Arguments &upper) const
{
  return std::all_of(components->begin(), components->end(), [&](const Formula &formula) {
    return internal::is_constant_between(formula, lower.data(), upper.data());
  });
}

bool is_name(const std::string &name)
{
  return !name.empty() && !boost::is_digit()(name[0]) &&
         boost::all(name, boost::is_alnum() || boost::is_any_of("_"));
}

double to_number(const std::string &formula, const Constants &constants)
{
  return finite_number(formula, constants, 0);
}

template <int dim>
std::optional<Position<dim>> read_position(const std::string &list, const Constants &constants)
{
  const std::vector<std::string> coordinates = split_list(list, ',');
  if (coordinates.size() != dim)
    return std::nullopt;
  Position<dim> position;
  for (int d = 0; d < dim; ++d)
    position[d] = to_number(coordinates[d], constants);
  return position;
}

template std::optional<Position<1>> read_position<1>(const std::string &, const Constants &);
template std::optional<Position<2>> read_position<2>(const std::string &, const Constants &);
template std::optional<Position<3>> read_position<3>(const std::string &, const Constants &);

Constants to_constants(const std::string &list, Constants known)
{
  for (const std::string &item : split_list(list, ',')) {
    const std::size_t equals = item.find('=');
    const std::string name = boost::trim_copy(item.substr(0, equals));
    if (equals == std::string::npos || !is_name(name))
      throw InputError(text("in '", list, "': expected 'name = value', but found '", item, '\'',
                            !item.empty() && boost::is_digit()(item[0]) ? decimal_comma_hint : ""));
    const double value = finite_number(boost::trim_copy(item.substr(equals + 1)), known,
                                       static_cast<int>(known.size()));
    known[name] = value;
  }
  return known;
}
} // namespace ActiveFlux::internal
