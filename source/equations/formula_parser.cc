#include <active_flux/base/exceptions.h>
#include <active_flux/equations/formula.h>

#include <charconv>
#include <set>

namespace ActiveFlux::internal
{
namespace
{
using Operation = Formula::Operation;
using Program = std::vector<Formula::Instruction>;

int n_operands(const Operation operation)
{
  return operation < Operation::negate   ? 0
         : operation < Operation::add    ? 1
         : operation < Operation::choose ? 2
                                         : 3;
}

Program combine(const Operation operation, const std::vector<Program> &operands)
{
  // A whole power is quicker by multiplication, and is defined for a negative base.
  if (operation == Operation::pow && operands[1].size() == 1) {
    const auto [kind, exponent] = operands[1][0];
    if (kind == Operation::number && exponent == std::round(exponent) && exponent >= 1. &&
        exponent < 1e3) {
      Program program = operands[0];
      program.push_back({Operation::whole_power, exponent});
      return program;
    }
  }
  Program program;
  for (const Program &operand : operands)
    program.insert(program.end(), operand.begin(), operand.end());
  program.push_back({operation, 0.});
  return program;
}

/// Recursive descent, with the precedences of deal.II's FunctionParser.
class Parser
{
public:
  Parser(const std::string &formula, const std::map<std::string, double> &constants,
         const std::vector<std::string> &variables)
      : formula(formula), constants(constants), variables(variables)
  {}

  Program parse()
  {
    Program program = infix(0);
    if (!accept("") || position < formula.size())
      refuse("cannot read '" + formula.substr(position) + "'");
    return program;
  }

  [[noreturn]] void refuse(const std::string &cause) const
  {
    throw InputError("in '" + formula + "': " + cause);
  }

private:
  struct Infix
  {
    const char *token;
    int level;
    Operation operation;
    bool is_swapped;
  };

  static constexpr int n_levels = 5;
  static constexpr std::array<Infix, 12> infixes = {{{"||", 0, Operation::either, false},
                                                     {"|", 0, Operation::either, false},
                                                     {"&&", 1, Operation::both, false},
                                                     {"&", 1, Operation::both, false},
                                                     {"<=", 2, Operation::at_most, false},
                                                     {">=", 2, Operation::at_most, true},
                                                     {"<", 2, Operation::less, false},
                                                     {">", 2, Operation::less, true},
                                                     {"+", 3, Operation::add, false},
                                                     {"-", 3, Operation::subtract, false},
                                                     {"*", 4, Operation::multiply, false},
                                                     {"/", 4, Operation::divide, false}}};

  bool accept(const std::string &token)
  {
    position = std::min(formula.size(), formula.find_first_not_of(" \t", position));
    const bool found = formula.compare(position, token.size(), token) == 0;
    position += found ? token.size() : 0;
    return found;
  }

  void expect(const std::string &token)
  {
    if (!accept(token))
      refuse(text("expected '", token, "' at character ", position + 1));
  }

  Program infix(const int level)
  {
    if (level == n_levels)
      return signed_power();
    Program left = infix(level + 1);
    while (true) {
      const auto *const found = std::find_if(infixes.begin(), infixes.end(), [&](const Infix &i) {
        return i.level == level && accept(i.token);
      });
      if (found == infixes.end())
        return left;
      Program right = infix(level + 1);
      if (found->is_swapped)
        std::swap(left, right);
      left = combine(found->operation, {left, right});
    }
  }

  Program signed_power()
  {
    if (accept("-"))
      return combine(Operation::negate, {signed_power()});
    accept("+");
    const Program base = operand();
    return accept("^") ? combine(Operation::pow, {base, signed_power()}) : base;
  }

  Program operand()
  {
    if (accept("(")) {
      Program inner = infix(0);
      expect(")");
      return inner;
    }
    const std::size_t begin = position;
    if (std::isdigit(formula[begin]) != 0 || formula[begin] == '.') {
      double number = 0.;
      position = std::from_chars(&formula[begin], formula.data() + formula.size(), number).ptr -
                 formula.data();
      if (position == begin)
        refuse("cannot read '" + formula.substr(begin) + "'");
      return {{Operation::number, number}};
    }
    while (std::isalnum(formula[position]) != 0 || formula[position] == '_')
      ++position;
    const std::string name = formula.substr(begin, position - begin);
    if (const auto variable = std::find(variables.begin(), variables.end(), name);
        variable != variables.end())
      return {{Operation::variable, static_cast<double>(variable - variables.begin())}};
    if (const auto constant = constants.find(name); constant != constants.end())
      return {{Operation::number, constant->second}};
    return call(name);
  }

  Program call(const std::string &name)
  {
    static const std::map<std::string, Operation> functions = {
        {"sin", Operation::sin},   {"cos", Operation::cos},   {"tan", Operation::tan},
        {"atan", Operation::atan}, {"sinh", Operation::sinh}, {"cosh", Operation::cosh},
        {"tanh", Operation::tanh}, {"exp", Operation::exp},   {"log", Operation::log},
        {"ln", Operation::log},    {"sqrt", Operation::sqrt}, {"abs", Operation::abs},
        {"sign", Operation::sign}, {"pow", Operation::pow},   {"min", Operation::min},
        {"max", Operation::max},   {"if", Operation::choose}};
    const auto function = functions.find(name);
    if (function == functions.end()) {
      std::string known = "constants";
      for (const std::string &variable : std::set(variables.begin(), variables.end()))
        known += ", " + variable;
      for (const auto &entry : functions)
        known += ", " + entry.first;
      refuse("'" + name + "' is unknown here; this formula can use " + known);
    }
    std::vector<Program> operands;
    for (int i = 0; i < n_operands(function->second); ++i) {
      expect(i == 0 ? "(" : ",");
      operands.push_back(infix(0));
    }
    expect(")");
    return combine(function->second, operands);
  }

  const std::string &formula;
  const std::map<std::string, double> &constants;
  const std::vector<std::string> &variables;
  std::size_t position = 0;
};
} // namespace

Formula::Formula(const std::string &text, const std::map<std::string, double> &constants,
                 const std::vector<std::string> &variables)
{
  Parser parser(text, constants, variables);
  program = parser.parse();
  int depth = 0;
  for (const Instruction &instruction : program) {
    depth += 1 - n_operands(instruction.operation);
    if (depth > max_depth)
      parser.refuse("the brackets are nested too deeply");
  }
}
} // namespace ActiveFlux::internal
