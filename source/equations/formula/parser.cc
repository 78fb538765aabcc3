#include <active_flux/base/exceptions.h>
#include <active_flux/equations/formula/program.h>
#include <active_flux/equations/formula/scanner.h>

#include <boost/algorithm/string/join.hpp>

#include <set>

namespace ActiveFlux::internal
{
namespace
{
using Operation = Instruction::Operation;

/// The precedences, from the loosest to the tightest.
enum Level
{
  disjunction,
  conjunction,
  comparison,
  addition,
  multiplication,
  exponentiation
};

struct Infix
{
  std::string_view token;
  Level level;
  Operation operation;
  bool rounds = false; ///< Whether the operands are rounded to whole numbers first.
};

/// A token comes before those that it starts with.
constexpr std::array<Infix, 15> infixes = {{{"||", disjunction, Operation::either},
                                            {"|", disjunction, Operation::either, true},
                                            {"&&", conjunction, Operation::both},
                                            {"&", conjunction, Operation::both, true},
                                            {"<=", comparison, Operation::at_most},
                                            {">=", comparison, Operation::at_least},
                                            {"==", comparison, Operation::equal},
                                            {"!=", comparison, Operation::unequal},
                                            {"<", comparison, Operation::less},
                                            {">", comparison, Operation::greater},
                                            {"+", addition, Operation::add},
                                            {"-", addition, Operation::subtract},
                                            {"*", multiplication, Operation::multiply},
                                            {"/", multiplication, Operation::divide},
                                            {"^", exponentiation, Operation::pow}}};

/// A function that is not elementary.
struct Signature
{
  static constexpr int any_number = -1;

  Operation operation;
  int n_arguments;
};

const std::map<std::string, Signature> &signatures()
{
  static const std::map<std::string, Signature> all = {
      {"if", {Operation::choose, 3}},
      {"fill", {Operation::fill, 2}},
      {"pow", {Operation::pow, 2}},
      {"atan2", {Operation::atan2, 2}},
      {"min", {Operation::min, Signature::any_number}},
      {"max", {Operation::max, Signature::any_number}},
      {"sum", {Operation::add, Signature::any_number}},
      {"avg", {Operation::add, Signature::any_number}},
      {"rand", {Operation::noise, 0}},
      {"rand_seed", {Operation::noise, 1}}};
  return all;
}

/// Unlike the other functions, this one gives way to a data set of its name.
constexpr std::string_view fill_name = "fill";

const std::vector<std::string> coordinates = {"x", "y", "z"};

/// Reads by precedence climbing, and appends the instructions as it goes.
class FormulaParser
{
public:
  FormulaParser(const std::string &formula, Constants given,
                const std::vector<std::string> &variables, const int stream)
      : scanner(formula), constants(std::move(given)), variables(variables), next_stream(stream)
  {
    constants.insert({{"pi", M_PI}, {"Pi", M_PI}, {"_pi", M_PI}, {"_e", M_E}});
  }

  std::vector<Instruction> parse()
  {
    expression();
    scanner.expect_end();
    return std::move(program);
  }

private:
  /// Operands are joined by operators of the level `loosest` or tighter.
  void expression(const int loosest = disjunction)
  {
    constexpr int max_nesting = 2000;
    if (++nesting > max_nesting)
      scanner.refuse("it is nested too deeply");
    operand();
    while (const Infix *const infix = accept_infix(loosest)) {
      if (infix->rounds)
        round();
      // Only powers group from the right.
      expression(std::min<int>(infix->level + 1, exponentiation));
      if (infix->rounds)
        round();
      append({infix->operation, 2});
    }
    if (loosest == disjunction && scanner.accept("?")) {
      expression();
      scanner.expect(":");
      expression();
      append({Operation::choose, 3});
    }
    --nesting;
  }

  const Infix *accept_infix(const int loosest)
  {
    for (const Infix &infix : infixes)
      if (infix.level >= loosest && scanner.accept(infix.token))
        return &infix;
    return nullptr;
  }

  void operand()
  {
    if (scanner.accept("-")) {
      expression(exponentiation);
      append({Operation::negate, 1});
    } else if (scanner.accept("+")) {
      expression(exponentiation);
    } else if (scanner.accept("(")) {
      expression();
      scanner.expect(")");
    } else if (const std::optional<double> number = scanner.number()) {
      append_number(*number);
    } else if (const std::string name = scanner.name();
               (is_function(name) || (name == fill_name && data_set_of(name).empty())) &&
               scanner.accept("(")) {
      call(name);
    } else if (!data_set_of(name).empty() && scanner.accept("(")) {
      look_up(name);
    } else if (!append_variable(name)) {
      if (constants.count(name) > 0)
        append_number(constants.at(name));
      else if (constants.definitions.count(name) > 0)
        append_definition(name);
      else
        refuse_unknown(name);
    }
  }

  /// The longest name of a data set that is `name`, or `name` without `_COLUMN`; empty for none.
  std::string data_set_of(std::string name) const
  {
    while (!name.empty() && constants.data.count(name) == 0)
      name.erase(name.find('_') == std::string::npos ? 0 : name.rfind('_'));
    return name;
  }

  /// Continues after the opening bracket.
  void look_up(const std::string &name)
  {
    int n = 0;
    for (; n == 0 ? !scanner.comes_next(")") : scanner.accept(","); ++n)
      expression();
    scanner.expect(")");
    if (n == 0 || n > DataFunction::max_arguments)
      scanner.refuse(text("data take 1 to ", DataFunction::max_arguments, " arguments, but ", name,
                          " is given ", n));
    const std::string set = data_set_of(name);
    const std::string column = name.substr(std::min(set.size() + 1, name.size()));
    // This is never worked out at once, since it may stand in a branch that is not taken.
    program.push_back(
        {Operation::look_up, n, 0., nullptr, constants.data.at(set)->function(set, column, n)});
  }

  void append_definition(const std::string &name)
  {
    for (const Instruction &instruction : constants.definitions.at(name)->instructions)
      if (instruction.operation != Operation::variable)
        program.push_back(instruction);
      else if (const std::string &x = coordinates[static_cast<int>(instruction.argument)];
               !append_variable(x))
        scanner.refuse(text('\'', name, "' depends on ", x, ", which is unknown here"));
  }

  /// Continues after the opening bracket.
  void call(const std::string &name)
  {
    const auto [operation, n_wanted] =
        signatures().count(name) > 0 ? signatures().at(name) : Signature{Operation::function, 1};
    int n = 0;
    while (n == 0 ? !scanner.comes_next(")") : scanner.accept(",")) {
      expression();
      if (++n == 1 && operation == Operation::choose)
        round();
      if (n > 1 && n_wanted == Signature::any_number)
        append({operation, 2});
    }
    scanner.expect(")");
    if (n_wanted == Signature::any_number ? n == 0 : n != n_wanted)
      refuse_count(name, n_wanted, n);

    if (operation == Operation::function) {
      append_function(name);
    } else if (operation == Operation::noise) {
      if (n == 0)
        append_number(0.);
      append_noise();
    } else if (n_wanted != Signature::any_number) {
      append({operation, n});
    } else if (name == "avg") {
      append_number(n);
      append({Operation::divide, 2});
    }
  }

  void append_number(const double x) { append({Operation::number, 0, x}); }

  void append_function(const std::string &name)
  {
    append({Operation::function, 1, 0., &elementary_functions().at(name)});
  }

  bool append_variable(const std::string &name)
  {
    const auto found = std::find(variables.begin(), variables.end(), name);
    if (found != variables.end())
      append({Operation::variable, 0, static_cast<double>(found - variables.begin())});
    return found != variables.end();
  }

  void append_noise()
  {
    for (const std::string &coordinate : coordinates)
      if (!append_variable(coordinate))
        append_number(0.);
    // The whole part tells the formulas apart, and the fraction the calls in one.
    append({Operation::noise, 4, next_stream});
    next_stream += 0x1p-24;
  }

  /// Rounds the last result, unless it is a truth value.
  void round()
  {
    if (const Operation last = program.back().operation;
        last < Operation::less || last > Operation::either)
      append_function("int");
  }

  /// Works out at once what depends on no variable.
  void append(const Instruction &instruction)
  {
    const auto is_number = [](const Instruction &i) { return i.operation == Operation::number; };
    const auto operands = program.end() - instruction.n_operands;
    if (instruction.n_operands > 0 && std::all_of(operands, program.end(), is_number)) {
      std::vector<double> values(instruction.n_operands);
      std::transform(operands, program.end(), values.begin(), [](auto &i) { return i.argument; });
      program.erase(operands, program.end());
      program.push_back({Operation::number, 0, instruction(values.data())});
    } else if (instruction.operation == Operation::pow && is_small_whole_number(program.back())) {
      program.back() = {Operation::whole_power, 1, program.back().argument};
    } else {
      program.push_back(instruction);
    }
  }

  static bool is_small_whole_number(const Instruction &i)
  {
    return i.operation == Operation::number && i.argument == std::round(i.argument) &&
           std::abs(i.argument) <= 64.;
  }

  [[noreturn]] void refuse_count(const std::string &name, const int wanted, const int found) const
  {
    scanner.refuse(text(name, " takes ", wanted < 0 ? "at least " : "", std::abs(wanted),
                        std::abs(wanted) == 1 ? " argument" : " arguments", ", not ", found));
  }

  [[noreturn]] void refuse_unknown(const std::string &name)
  {
    if (is_function(name) || (name == fill_name && constants.data.count(name) == 0))
      scanner.expect("(");
    if (constants.data.count(name) > 0)
      scanner.refuse(text(
          '\'', name, "' is a function from a file, and needs its arguments, as in ", name, "(x)"));
    const bool is_call = scanner.comes_next("(");
    std::set<std::string> known;
    const auto add_names = [&](const auto &table) {
      for (const auto &entry : table)
        known.insert(entry.first);
    };
    if (is_call) {
      add_names(elementary_functions());
      add_names(signatures());
      add_names(constants.data);
    } else {
      add_names(constants);
      add_names(constants.definitions);
      known.insert(variables.begin(), variables.end());
    }
    scanner.refuse(text('\'', name, "' is unknown here; the ", is_call ? "functions" : "names",
                        " are ", boost::join(known, ", ")));
  }

  FormulaScanner scanner;
  Constants constants;
  const std::vector<std::string> &variables;
  double next_stream;
  int nesting = 0;
  std::vector<Instruction> program;
};
} // namespace

bool is_function(const std::string &name)
{
  return name != fill_name && elementary_functions().count(name) + signatures().count(name) > 0;
}

void Constants::define(const std::string &name, const std::string &formula, const int dim)
{
  if (count(name) + definitions.count(name) > 0)
    throw InputError(
        text('\'', name, "' stands for '", formula, "', and cannot be a constant too"));
  const std::vector<std::string> position(coordinates.begin(), coordinates.begin() + dim);
  Definition definition = {FormulaParser(formula, *this, position, 0).parse()};
  definitions[name] = std::make_shared<const Definition>(std::move(definition));
}

Formula::Formula(const std::string &text, const Constants &constants,
                 const std::vector<std::string> &variables, const int stream)
{
  if (text.empty())
    throw InputError("a component is empty");
  *this = Formula(FormulaParser(text, constants, variables, stream).parse(), variables.size());
}

Formula::Formula(const std::vector<Instruction> &instructions, const std::size_t n_variables)
{
  Program compiled = {instructions, 0, std::vector<bool>(n_variables)};
  int height = 0;
  for (const Instruction &instruction : compiled.instructions) {
    height += 1 - instruction.n_operands;
    compiled.depth = std::max(compiled.depth, height);
    if (instruction.operation == Operation::variable)
      compiled.uses[static_cast<int>(instruction.argument)] = true;
    compiled.reads_data = compiled.reads_data || instruction.operation == Operation::look_up;
  }
  program = std::make_shared<const Program>(std::move(compiled));
}
} // namespace ActiveFlux::internal
