#include <active_flux/equations/formula/bounds.h>
#include <active_flux/equations/formula/program.h>

// Rounding is monotone, so the operations on the ends bound the rounded results in between.
namespace ActiveFlux::internal
{
namespace
{
/// NaNs if nothing is known.
struct Interval
{
  double lower, upper;
  bool is_constant = false;

  static Interval unknown() { return {std::nan(""), std::nan("")}; }
  static Interval constant(const double x) { return {x, x, true}; }

  static Interval around(const std::initializer_list<double> values)
  {
    const auto [least, most] = std::minmax(values);
    return {least, most};
  }

  static Interval truth(const bool always, const bool never)
  {
    return always ? constant(1.) : never ? constant(0.) : Interval{0., 1.};
  }

  bool is_known() const { return std::isfinite(lower) && std::isfinite(upper); }
  bool has_zero() const { return !(lower > 0. || upper < 0.); }
  bool is_zero() const { return lower == 0. && upper == 0.; }
};

/// For a function of one number that is monotone on either side of zero.
Interval through_zero(const Instruction &instruction, const Interval &x)
{
  const double nearest = std::clamp(0., x.lower, x.upper);
  const std::array y = {instruction(&x.lower), instruction(&nearest), instruction(&x.upper)};
  return std::isfinite(y[0] + y[1] + y[2]) ? Interval::around({y[0], y[1], y[2]})
                                           : Interval::unknown();
}

Interval bounds_of(const Instruction &instruction, const Interval *x)
{
  using Kind = Instruction::Operation;
  static const ElementaryFunction *const root = &elementary_functions().at("sqrt");
  static const ElementaryFunction *const magnitude = &elementary_functions().at("abs");
  const Kind kind = instruction.operation;
  const Interval *const end = x + instruction.n_operands;
  if (kind == Kind::choose)
    return x[0].is_zero() ? x[2] : x[0].has_zero() ? Interval::unknown() : x[1];
  if (kind == Kind::fill) // Formulas that read data do not get here.
    return x[0];
  if (kind == Kind::noise || kind == Kind::look_up)
    return Interval::unknown();
  if (std::all_of(x, end, [](const Interval &operand) { return operand.is_constant; })) {
    std::array<double, 2> operands = {};
    std::transform(x, end, operands.begin(), [](const Interval &i) { return i.lower; });
    return Interval::constant(instruction(operands.data()));
  }

  const Interval &a = x[0], &b = end[-1];
  if (kind == Kind::both)
    return Interval::truth(!a.has_zero() && !b.has_zero(), a.is_zero() || b.is_zero());
  if (kind == Kind::either)
    return Interval::truth(!a.has_zero() || !b.has_zero(), a.is_zero() && b.is_zero());
  if (!a.is_known() || !b.is_known())
    return Interval::unknown();
  switch (kind) {
  case Kind::negate:
  case Kind::whole_power:
    return through_zero(instruction, a);
  case Kind::function:
    return instruction.function == root || instruction.function == magnitude
               ? through_zero(instruction, a)
               : Interval::unknown();
  case Kind::add:
    return {a.lower + b.lower, a.upper + b.upper};
  case Kind::subtract:
    return {a.lower - b.upper, a.upper - b.lower};
  case Kind::multiply:
    return Interval::around(
        {a.lower * b.lower, a.lower * b.upper, a.upper * b.lower, a.upper * b.upper});
  case Kind::divide:
    return b.has_zero() ? Interval::unknown()
                        : Interval::around({a.lower / b.lower, a.lower / b.upper, a.upper / b.lower,
                                            a.upper / b.upper});
  case Kind::min:
    return {std::min(a.lower, b.lower), std::min(a.upper, b.upper)};
  case Kind::max:
    return {std::max(a.lower, b.lower), std::max(a.upper, b.upper)};
  case Kind::less:
    return Interval::truth(a.upper < b.lower, a.lower >= b.upper);
  case Kind::at_most:
    return Interval::truth(a.upper <= b.lower, a.lower > b.upper);
  case Kind::greater:
    return Interval::truth(a.lower > b.upper, a.upper <= b.lower);
  case Kind::at_least:
    return Interval::truth(a.lower >= b.upper, a.upper < b.lower);
  default:
    return Interval::unknown();
  }
}
} // namespace

bool is_constant_between(const Formula &formula, const double *lower, const double *upper)
{
  const Formula::Program &program = Formula::Program::of(formula);
  if (program.reads_data)
    return false;
  std::vector<Interval> stack(program.depth);
  Interval *end = stack.data();
  for (const Instruction &instruction : program.instructions) {
    Interval *const x = end - instruction.n_operands;
    Interval y = {};
    if (instruction.operation == Instruction::Operation::variable) {
      const auto v = static_cast<int>(instruction.argument);
      y = {lower[v], upper[v], lower[v] == upper[v]};
    } else {
      y = bounds_of(instruction, x);
    }
    *x = y.is_known() ? y : Interval::unknown();
    end = x + 1;
  }
  return end[-1].is_constant;
}
} // namespace ActiveFlux::internal
