#include <active_flux/base/exceptions.h>
#include <active_flux/input/expression.h>
#include <active_flux/input/text.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/base/thread_local_storage.h>
#include <deal.II/lac/vector.h>

#include <charconv>
#include <iostream>

namespace ActiveFlux::internal
{
namespace
{
/// Whether a comma stands between two digits.
bool may_have_decimal_comma(const std::string &formula)
{
  for (std::size_t i = 1; i + 1 < formula.size(); ++i)
    if (formula[i] == ',' && std::isdigit(formula[i - 1]) != 0 && std::isdigit(formula[i + 1]) != 0)
      return true;
  return false;
}

[[noreturn]] void refuse(const std::string &formula, const std::string &cause)
{
  throw InputError(text("in '", formula, "': ", cause,
                        may_have_decimal_comma(formula)
                            ? " (a decimal comma? Numbers take a point, as in 0.5)"
                            : ""));
}

void check_syntax(const std::string &formula)
{
  if (formula.empty())
    throw InputError("a component is empty");
  if (split_list(formula + ' ', ',').size() > 1 || formula.back() == ',')
    refuse(formula, "a comma outside of a function call; components are separated by ';'");
  if (formula.find("**") != std::string::npos)
    refuse(formula, "powers are written with '^'");
  for (std::size_t i = formula.find('='); i != std::string::npos; i = formula.find('=', i + 1))
    if (formula[i + 1] == '=')
      ++i;
    else if (i == 0 || std::string("<>!").find(formula[i - 1]) == std::string::npos)
      refuse(formula, "'=' would assign a value; a comparison is written '=='");
}

/// Keeps what is written to std::cerr, where FunctionParser puts the reason for a failure.
class CapturedErrors
{
public:
  CapturedErrors() : original(std::cerr.rdbuf(captured.rdbuf())) {}
  ~CapturedErrors() { std::cerr.rdbuf(original); }

private:
  std::ostringstream captured;
  std::streambuf *original;
};

/// The parser's own words in deal.II's report.
std::string reason_in(const dealii::ExceptionBase &error)
{
  const std::string report = report_of(error);
  const std::string mark = "said: ";
  return report.find(mark) == std::string::npos ? report
                                                : report.substr(report.find(mark) + mark.size());
}
} // namespace

/// A FunctionParser has three coordinates and the time, which is set apart from a call. So each
/// thread has a parser of its own.
struct Expression::Parser
{
  dealii::FunctionParser<3> &of_this_thread() const
  {
    std::shared_ptr<dealii::FunctionParser<3>> &mine = parsers.get();
    if (!mine) {
      mine = std::make_shared<dealii::FunctionParser<3>>(components.size());
      mine->initialize(text(variables[1], ',', variables[2], ',', variables[3], ',', variables[0]),
                       components, constants, true);
    }
    return *mine;
  }

  std::vector<std::string> components, variables;
  Constants constants;
  mutable dealii::Threads::ThreadLocalStorage<std::shared_ptr<dealii::FunctionParser<3>>> parsers;
};

Expression::Expression(const std::string &formulas, std::vector<std::string> variables,
                       Constants constants)
{
  const std::vector<std::string> components = split_list(formulas, ';');
  if (components.empty() || components.size() > max_components)
    throw InputError(text("expected 1 to ", max_components, " formulas"));
  std::for_each(components.begin(), components.end(), check_syntax);

  constants.emplace("pi", dealii::numbers::PI);
  constants.emplace("Pi", dealii::numbers::PI);
  for (const std::string &variable : variables)
    if (constants.count(variable) > 0)
      throw InputError("'" + variable + "' is a variable, and cannot be a constant too");
  while (variables.size() < Arguments().size())
    variables.push_back(text("unused_variable_", variables.size()));

  const auto trial = std::make_shared<Parser>();
  trial->components = components;
  trial->variables = std::move(variables);
  trial->constants = std::move(constants);
  const CapturedErrors quiet;
  std::size_t c = 0;
  try {
    for (; c < components.size(); ++c)
      trial->of_this_thread().value({}, c);
  } catch (const dealii::ExceptionBase &error) {
    refuse(components[c], reason_in(error));
  }
  parser = trial;
}

int Expression::n_components() const
{
  return static_cast<int>(parser->components.size());
}

Components Expression::operator()(const Arguments &arguments) const
{
  const dealii::Point<3> point(arguments[1], arguments[2], arguments[3]);
  dealii::FunctionParser<3> &function = parser->of_this_thread();
  function.set_time(arguments[0]);
  // One call for all components takes the parser's lock only once.
  thread_local dealii::Vector<double> values;
  if (values.size() != function.n_components)
    values.reinit(function.n_components);
  function.vector_value(point, values);
  return {values.begin(), values.end()};
}

double to_number(const std::string &formula, const Constants &constants)
{
  if (formula.empty() || formula.find(';') != std::string::npos)
    throw InputError("expected one number, but found '" + formula + "'");
  double x = 0.;
  const auto [end, error] = std::from_chars(formula.data(), formula.data() + formula.size(), x);
  if (error != std::errc() || end != formula.data() + formula.size())
    x = Expression(formula, {}, constants)({})[0];
  if (!std::isfinite(x))
    throw InputError("'" + formula + "' is not a finite number");
  return x;
}

Constants to_constants(const std::string &list, Constants known)
{
  for (const std::string &item : split_list(list, ',')) {
    const std::vector<std::string> sides = split_list(item, '=');
    const auto is_letter = [](const char c) { return std::isalnum(c) != 0 || c == '_'; };
    if (sides.size() != 2 || sides[0].empty() || std::isdigit(sides[0][0]) != 0 ||
        !std::all_of(sides[0].begin(), sides[0].end(), is_letter))
      refuse(list, "expected 'name = value', but found '" + item + "'");
    const double value = to_number(sides[1], known);
    known[sides[0]] = value;
  }
  return known;
}
} // namespace ActiveFlux::internal
