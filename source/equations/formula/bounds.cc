#include <active_flux/equations/formula/bounds.h>
#include <active_flux/equations/formula/program.h>

#include <optional>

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
  bool may_jump = false;

  /// For a table with gaps, which is unknown, the values that it has. `fill` can use them.
  std::optional<Range> beside_gaps = {};

  static Interval unknown() { return {std::nan(""), std::nan("")}; }
  static Interval constant(const double x) { return {x, x, true}; }

  static Interval around(const std::initializer_list<double> values)
  {
    const auto [least, most] = std::minmax(values);
    const bool has_nan =
        std::any_of(values.begin(), values.end(), [](const double x) { return std::isnan(x); });
    return has_nan ? unknown() : Interval{least, most};
  }

  static Interval truth(const bool always, const bool never)
  {
    return always ? constant(1.) : never ? constant(0.) : Interval{0., 1., false, true};
  }

  bool is_known() const { return std::isfinite(lower) && std::isfinite(upper); }
  bool has_zero() const { return !(lower > 0. || upper < 0.); }
  bool is_zero() const { return lower == 0. && upper == 0.; }
};

/// For a function of one number that is monotone on either side of zero.
Interval through_zero(const Instruction &instruction, const Interval &x)
{
  const double nearest = std::clamp(0., x.lower, x.upper);
  return Interval::around({instruction(&x.lower), instruction(&nearest), instruction(&x.upper)});
}

/// For a function of two numbers that is monotone in each.
Interval at_corners(const Instruction &instruction, const Interval &a, const Interval &b)
{
  const auto at = [&](const double x, const double y) {
    return instruction(std::array{x, y}.data());
  };
  return Interval::around(
      {at(a.lower, b.lower), at(a.lower, b.upper), at(a.upper, b.lower), at(a.upper, b.upper)});
}

/// For the sine or the cosine, which has a maximum at `crest`.
Interval of_wave(const Instruction &instruction, const Interval &x, const double crest)
{
  const auto holds = [&](const double phase) {
    return phase + 2. * M_PI * std::ceil((x.lower - phase) / (2. * M_PI)) <= x.upper;
  };
  const Interval ends = Interval::around({instruction(&x.lower), instruction(&x.upper)});
  return {holds(crest + M_PI) ? -1. : ends.lower, holds(crest) ? 1. : ends.upper};
}

bool calls(const Instruction &instruction, const std::vector<const ElementaryFunction *> &functions)
{
  return std::count(functions.begin(), functions.end(), instruction.function) > 0;
}

std::vector<const ElementaryFunction *> functions_named(const std::vector<std::string> &names)
{
  std::vector<const ElementaryFunction *> functions(names.size());
  std::transform(names.begin(), names.end(), functions.begin(),
                 [](const std::string &name) { return &elementary_functions().at(name); });
  return functions;
}

Interval of_function(const Instruction &instruction, const Interval &x)
{
  static const auto sine = functions_named({"sin"}), cosine = functions_named({"cos"}),
                    with_poles = functions_named({"tan", "cot", "sec", "csc"}),
                    with_steps = functions_named({"sign", "floor", "ceil", "rint", "int"});
  if (calls(instruction, sine) || calls(instruction, cosine))
    return of_wave(instruction, x, calls(instruction, sine) ? M_PI_2 : 0.);
  Interval y = calls(instruction, with_poles) ? Interval::unknown() : through_zero(instruction, x);
  y.may_jump = calls(instruction, with_steps);
  return y;
}

/// Data are linear along each axis between their nodes, so their extremes lie at nodes or at the
/// ends of the intervals. A large part of a raster is not searched.
Interval of_data(const Instruction &instruction, const Interval *x)
{
  constexpr std::size_t most_in_raster = 1 << 16;
  std::array<std::vector<double>, DataFunction::max_arguments> positions;
  std::size_t count = 1;
  for (int d = 0; d < instruction.n_operands; ++d) {
    if (!x[d].is_known())
      return Interval::unknown();
    const std::vector<double> &nodes = instruction.data->axes[d].nodes;
    const auto first = std::upper_bound(nodes.begin(), nodes.end(), x[d].lower);
    positions[d].assign(first, std::lower_bound(first, nodes.end(), x[d].upper));
    positions[d].insert(positions[d].end(), {x[d].lower, x[d].upper});
    count *= positions[d].size();
  }
  if (instruction.n_operands > 1 && count > most_in_raster)
    return Interval::unknown();
  Range range;
  bool has_gap = false;
  for (std::size_t i = 0; i < count; ++i) {
    std::array<double, DataFunction::max_arguments> arguments = {};
    std::size_t rest = i;
    for (int d = 0; d < instruction.n_operands; rest /= positions[d++].size())
      arguments[d] = positions[d][rest % positions[d].size()];
    const double value = instruction(arguments.data());
    if (std::isnan(value))
      has_gap = true;
    else
      range.include(value);
  }
  Interval y = has_gap ? Interval::unknown() : Interval{range.lower, range.upper};
  if (has_gap && instruction.n_operands == 1)
    y.beside_gaps = range;
  return y;
}

Interval of_choice(const Interval &condition, const Interval &a, const Interval &b)
{
  if (!condition.is_known())
    return Interval::unknown();
  if (condition.is_zero() || !condition.has_zero())
    return condition.is_zero() ? b : a;
  Interval y = Interval::around({a.lower, a.upper, b.lower, b.upper});
  y.may_jump = true;
  return y;
}

Interval of_fill(const Interval &data, const Interval &substitute)
{
  if (!data.beside_gaps)
    return data;
  const Range &values = *data.beside_gaps;
  return values.empty() ? substitute
                        : of_choice({0., 1.}, {values.lower, values.upper}, substitute);
}

Interval bounds_of(const Instruction &instruction, const Interval *x)
{
  using Kind = Instruction::Operation;
  const Kind kind = instruction.operation;
  const Interval *const end = x + instruction.n_operands;
  if (kind == Kind::choose)
    return of_choice(x[0], x[1], x[2]);
  if (kind == Kind::fill)
    return of_fill(x[0], x[1]);
  if (kind == Kind::noise)
    return Interval::unknown();
  if (kind == Kind::look_up)
    return of_data(instruction, x);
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
    return of_function(instruction, a);
  case Kind::add:
    return {a.lower + b.lower, a.upper + b.upper};
  case Kind::subtract:
    return {a.lower - b.upper, a.upper - b.lower};
  case Kind::multiply:
    return at_corners(instruction, a, b);
  case Kind::divide:
    return b.has_zero() ? Interval::unknown() : at_corners(instruction, a, b);
  case Kind::pow:
    return a.lower < 0. ? Interval::unknown() : at_corners(instruction, a, b);
  case Kind::atan2:
    return b.lower > 0. || !a.has_zero() ? at_corners(instruction, a, b)
                                         : Interval{-M_PI, M_PI, false, true};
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
  case Kind::equal:
  case Kind::unequal: {
    const bool are_equal = a.lower == b.upper && a.upper == b.lower;
    const bool differ = a.upper < b.lower || b.upper < a.lower;
    return kind == Kind::equal ? Interval::truth(are_equal, differ)
                               : Interval::truth(differ, are_equal);
  }
  default:
    return Interval::unknown();
  }
}

bool takes_root(const Instruction &instruction, const Interval *x)
{
  static const auto root = functions_named({"sqrt"});
  return instruction.operation == Instruction::Operation::pow
             ? x[1].is_constant && x[1].lower != std::floor(x[1].lower)
             : calls(instruction, root);
}

/// The bounds of `x*x` reach below zero. If roots `are_real`, their arguments do not.
Interval bounds_of(const Formula::Program &program, const double *lower, const double *upper,
                   const bool are_real)
{
  std::vector<Interval> stack(program.depth);
  Interval *end = stack.data();
  for (const Instruction &instruction : program.instructions) {
    Interval *const x = end - instruction.n_operands;
    Interval y = {};
    if (instruction.operation == Instruction::Operation::variable) {
      const auto v = static_cast<int>(instruction.argument);
      y = {lower[v], upper[v], lower[v] == upper[v]};
    } else {
      if (are_real && takes_root(instruction, x) && x->has_zero())
        x->lower = 0.;
      y = bounds_of(instruction, x);
      if (instruction.operation != Instruction::Operation::choose)
        y.may_jump |= std::any_of(x, end, [](const Interval &i) { return i.may_jump; });
      y.may_jump = y.may_jump && y.lower < y.upper;
    }
    *x = y.is_known() || y.beside_gaps ? y : Interval::unknown();
    end = x + 1;
  }
  return end[-1];
}
} // namespace

bool is_constant_between(const Formula &formula, const double *lower, const double *upper)
{
  const Formula::Program &program = Formula::Program::of(formula);
  return !program.reads_data && bounds_of(program, lower, upper, false).is_constant;
}

FormulaBounds bounds_between(const Formula &formula, const double *lower, const double *upper)
{
  const Interval y = bounds_of(Formula::Program::of(formula), lower, upper, true);
  return {y.is_known() ? Range{y.lower, y.upper} : Range(), y.may_jump};
}
} // namespace ActiveFlux::internal
