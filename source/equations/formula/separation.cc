#include <active_flux/equations/formula/program.h>
#include <active_flux/equations/formula/separation.h>

#include <optional>

namespace ActiveFlux::internal
{
namespace
{
/// Takes programs apart. A `Code` is the program of a part of a formula.
class Separator
{
public:
  using Code = std::vector<Instruction>;
  using Kind = Instruction::Operation;

  /// The function of the position, and that of the time.
  using Factors = std::array<Code, 2>;

  /// Nothing if a formula is no such sum.
  using Sum = std::optional<std::vector<Factors>>;

  explicit Separator(const int dim) : dim(dim) {}

  static Code number(const double x) { return {{Kind::number, 0, x}}; }

  static Code applied(const Kind kind, const std::vector<Code> &operands)
  {
    Code code;
    for (const Code &operand : operands)
      code.insert(code.end(), operand.begin(), operand.end());
    code.push_back({kind, static_cast<int>(operands.size())});
    return code;
  }

  /// Adds the terms of the outermost sum to a list.
  static void list_terms(const Code &code, const bool is_negated, std::vector<Code> &terms)
  {
    const Kind kind = code.back().operation;
    if ((kind != Kind::add && kind != Kind::subtract) || code.size() > longest_code)
      return terms.push_back(is_negated ? applied(Kind::negate, {code}) : code);
    const std::vector<Code> x = operands_of(code);
    list_terms(x[0], is_negated, terms);
    list_terms(x[1], is_negated != (kind == Kind::subtract), terms);
  }

  /// Whether it has a condition, or data.
  static bool may_switch(const Code &code)
  {
    return has(code, {Kind::less, Kind::at_most, Kind::greater, Kind::at_least, Kind::look_up});
  }

  static bool has(const Code &code, const std::initializer_list<Kind> kinds)
  {
    return std::any_of(code.begin(), code.end(), [&](const Instruction &instruction) {
      return std::count(kinds.begin(), kinds.end(), instruction.operation) > 0;
    });
  }

  Sum products(const Code &code) const
  {
    if (code.size() == 1 && code[0].operation == Kind::number && code[0].argument == 0.)
      return std::vector<Factors>();
    if (uses(code, dim + 1, std::numeric_limits<int>::max()) || has(code, {Kind::noise}))
      return {};
    if (Sum single = as_one_factor(code); single || code.size() > longest_code)
      return single;

    const std::vector<Code> x = operands_of(code);
    const auto negated = [&](const Code &operand) {
      return crossed(products(operand), products(number(-1.)), multiplied);
    };
    switch (code.back().operation) {
    case Kind::negate:
      return negated(x[0]);
    case Kind::add:
      return joined(products(x[0]), products(x[1]));
    case Kind::subtract:
      return joined(products(x[0]), negated(x[1]));
    case Kind::multiply:
      return crossed(products(x[0]), products(x[1]), multiplied);
    case Kind::divide:
      if (const Sum divisor = products(x[1]); divisor && divisor->size() == 1)
        return crossed(products(x[0]), divisor, divided);
      return {};
    case Kind::choose:
      return joined(crossed(cases(x[0], true), products(x[1]), guarded),
                    crossed(cases(x[0], false), products(x[2]), guarded));
    case Kind::both:
    case Kind::either:
      return cases(code, true);
    default:
      return {};
    }
  }

private:
  /// Each product costs an array over the mesh, and the search takes the square of the length.
  static constexpr std::size_t most_products = 16, longest_code = 2048;

  static Code multiplied(const Code &a, const Code &b) { return applied(Kind::multiply, {a, b}); }
  static Code divided(const Code &a, const Code &b) { return applied(Kind::divide, {a, b}); }

  /// Unlike a product, this has a value where the condition fails and `a` has none.
  static Code guarded(const Code &condition, const Code &a)
  {
    return applied(Kind::choose, {condition, a, number(0.)});
  }

  static std::vector<Code> operands_of(const Code &code)
  {
    std::vector<Code> operands(code.back().n_operands);
    auto end = code.end() - 1;
    for (auto operand = operands.rbegin(); operand != operands.rend(); ++operand) {
      auto begin = end;
      for (int missing = 1; missing > 0; missing += begin->n_operands - 1)
        --begin;
      operand->assign(begin, end);
      end = begin;
    }
    return operands;
  }

  static bool uses(const Code &code, const int first_variable, const int last_variable)
  {
    return std::any_of(code.begin(), code.end(), [&](const Instruction &instruction) {
      return instruction.operation == Kind::variable && first_variable <= instruction.argument &&
             instruction.argument <= last_variable;
    });
  }

  Sum as_one_factor(const Code &code) const
  {
    if (!uses(code, 1, dim))
      return std::vector{Factors{number(1.), code}};
    if (!uses(code, 0, 0))
      return std::vector{Factors{code, number(1.)}};
    return {};
  }

  /// The products of two conditions under which a condition has a truth value. They exclude each
  /// other, so that no terms have to cancel.
  Sum cases(const Code &code, const bool truth) const
  {
    const Kind kind = code.back().operation;
    Sum single = as_one_factor(applied(truth ? Kind::unequal : Kind::equal, {code, number(0.)}));
    if (single || (kind != Kind::both && kind != Kind::either))
      return single;
    const std::vector<Code> x = operands_of(code);
    const bool decisive = kind == Kind::either;
    const Sum by_second = crossed(cases(x[0], !decisive), cases(x[1], truth), guarded);
    return truth == decisive && by_second ? joined(cases(x[0], decisive), by_second) : by_second;
  }

  static Sum joined(Sum a, const Sum &b)
  {
    if (!a || !b || a->size() + b->size() > most_products)
      return {};
    a->insert(a->end(), b->begin(), b->end());
    return a;
  }

  static Sum crossed(const Sum &a, const Sum &b, Code (*combine)(const Code &, const Code &))
  {
    if (!a || !b || a->size() * b->size() > most_products)
      return {};
    std::vector<Factors> all;
    for (const Factors &first : *a)
      for (const Factors &second : *b)
        all.push_back({combine(first[0], second[0]), combine(first[1], second[1])});
    return all;
  }

  int dim;
};
} // namespace

Separation separate(const Formula &formula, const int dim)
{
  using Code = Separator::Code;
  const Formula::Program &program = Formula::Program::of(formula);
  const std::size_t n_variables = program.uses.size();
  const Separator separator(dim);
  Separation result = {{}, formula};
  const auto take = [&](const Code &code) {
    const Separator::Sum sum = separator.products(code);
    if (sum)
      for (const auto &[of_position, of_time] : *sum)
        result.products.push_back(
            {Formula(of_position, n_variables), Formula(of_time, n_variables)});
    return sum.has_value();
  };

  Code rest = Separator::number(0.);
  if (!take(program.instructions)) {
    std::vector<Code> terms;
    Separator::list_terms(program.instructions, false, terms);
    for (const Code &term : terms)
      if (!Separator::may_switch(term) || !take(term))
        rest = Separator::applied(Separator::Kind::add, {rest, term});
  }
  if (!result.products.empty())
    result.rest = Formula(rest, n_variables);
  return result;
}

bool has_noise(const Formula &formula)
{
  return Separator::has(Formula::Program::of(formula).instructions, {Separator::Kind::noise});
}
} // namespace ActiveFlux::internal
