#include <active_flux/base/exceptions.h>
#include <active_flux/base/noise.h>
#include <active_flux/equations/formula/program.h>
#include <active_flux/equations/source_formulas.h>

namespace ActiveFlux::internal
{
namespace
{
using Operation = Instruction::Operation;

template <class Number>
Number whole_power(Number base, const int exponent)
{
  Number result(1.);
  for (int n = std::abs(exponent); n > 0; n /= 2, base *= base)
    if (n % 2 == 1)
      result *= base;
  return exponent < 0 ? 1. / result : result;
}

double real_power(const double base, const double exponent)
{
  return std::pow(base, exponent);
}

/// xsimd's power, but for the special cases that it lacks.
Pack real_power(const Pack &base, const Pack &exponent)
{
  const Pack zero(0.);
  const Pack y = select(base > Pack(1e-300), pow(base, exponent), zero);
  const auto is_ordinary =
      (y > Pack(1e-300) && y < Pack(1e300)) || (base == zero && exponent > zero);
  return all(is_ordinary) ? y
                          : select(is_ordinary, y,
                                   in_each_lane([](double a, double b) { return std::pow(a, b); },
                                                base, exponent));
}

/// As in C, this holds for a NaN.
template <class Number>
Mask<Number> is_true(const Number &x)
{
  return !(x == Number(0.));
}

template <class Number>
const ElementaryFunction::For<Number> &function_of(const Instruction &instruction)
{
  return std::get<ElementaryFunction::For<Number>>(instruction.function->versions);
}

/// Calls `f` with the arguments of a function from a file, lane by lane.
template <class Number, class Function>
Number with_arguments(const Instruction &instruction, const Number *x, const Function &f)
{
  // Lanes often have the same arguments, such as the time.
  std::array<double, 3> known = {std::numeric_limits<double>::quiet_NaN()};
  double result = 0.;
  const auto apply = [&](const double a, const double b, const double c) {
    if (const std::array arguments = {a, b, c}; arguments != known)
      result = f((known = arguments).data());
    return result;
  };
  const int last = instruction.n_operands - 1;
  return in_each_lane(apply, x[0], x[std::min(1, last)], x[last]);
}

/// The result of an instruction with the operands `x`.
template <class Number>
Number value_of(const Instruction &instruction, const Number *x)
{
  const auto truth = [](const Mask<Number> &holds) {
    return select(holds, Number(1.), Number(0.));
  };
  switch (instruction.operation) {
  case Operation::negate:
    return -x[0];
  case Operation::whole_power:
    return whole_power(x[0], static_cast<int>(instruction.argument));
  case Operation::function:
    return function_of<Number>(instruction).value(x[0]);
  case Operation::add:
    return x[0] + x[1];
  case Operation::subtract:
    return x[0] - x[1];
  case Operation::multiply:
    return x[0] * x[1];
  case Operation::divide:
    return x[0] / x[1];
  case Operation::pow:
    return real_power(x[0], x[1]);
  case Operation::atan2:
    return in_each_lane([](double a, double b) { return std::atan2(a, b); }, x[0], x[1]);
  case Operation::min: // If either is a NaN, the first is the result.
    return select(x[1] < x[0], x[1], x[0]);
  case Operation::max:
    return select(x[1] > x[0], x[1], x[0]);
  case Operation::less:
    return truth(x[0] < x[1]);
  case Operation::at_most:
    return truth(x[0] <= x[1]);
  case Operation::greater:
    return truth(x[0] > x[1]);
  case Operation::at_least:
    return truth(x[0] >= x[1]);
  case Operation::equal:
    return truth(x[0] == x[1]);
  case Operation::unequal:
    return truth(!(x[0] == x[1]));
  case Operation::both:
    return truth(is_true(x[0]) && is_true(x[1]));
  case Operation::either:
    return truth(is_true(x[0]) || is_true(x[1]));
  case Operation::fill: // Without a gap; see `follow_gap`.
    return x[0];
  case Operation::choose:
    return select(is_true(x[0]), x[1], x[2]);
  case Operation::noise:
    return in_each_lane(
        [&](const auto... operands) { return NoisePlace::draw(instruction.argument, operands...); },
        x[0], x[1], x[2], x[3]);
  case Operation::look_up:
    return with_arguments(instruction, x,
                          [&](const double *a) { return instruction.data->value(a); });
  default:
    return Number(instruction.argument);
  }
}

/// A term of a derivative, in which zero outweighs a pole: `q * sqrt(q)` is flat at zero.
template <class Number>
Number term(const Number &a, const Number &b)
{
  return select(is_true(a) && is_true(b), a * b, Number(0.));
}

/// The derivative of the result `y` of an instruction, given those of the operands.
template <class Number>
Number slope_of(const Instruction &instruction, const Number *x, const Number *dx, const Number &y)
{
  switch (instruction.operation) {
  case Operation::negate:
    return -dx[0];
  case Operation::whole_power:
    return term(instruction.argument *
                    whole_power(x[0], static_cast<int>(instruction.argument) - 1),
                dx[0]);
  case Operation::function:
    return term(function_of<Number>(instruction).slope(x[0], y), dx[0]);
  case Operation::add:
    return dx[0] + dx[1];
  case Operation::subtract:
    return dx[0] - dx[1];
  case Operation::multiply:
    return term(dx[0], x[1]) + term(x[0], dx[1]);
  case Operation::divide:
    return (dx[0] - term(y, dx[1])) / x[1];
  case Operation::pow: {
    const Number by_base = term(term(x[1], real_power(x[0], x[1] - 1.)), dx[0]);
    return any(is_true(dx[1])) ? by_base + term(term(y, log(x[0])), dx[1]) : by_base;
  }
  case Operation::atan2:
    return term(x[1] * dx[0] - x[0] * dx[1], 1. / (x[0] * x[0] + x[1] * x[1]));
  case Operation::min:
    return select(x[1] < x[0], dx[1], dx[0]);
  case Operation::max:
    return select(x[1] > x[0], dx[1], dx[0]);
  case Operation::fill:
    return dx[0];
  case Operation::choose:
    return select(is_true(x[0]), dx[1], dx[2]);
  case Operation::look_up: {
    Number sum(0.);
    for (int d = 0; d < instruction.n_operands; ++d)
      sum += term(dx[d], with_arguments(instruction, x, [&](const double *a) {
                    return instruction.data->slope(a, d);
                  }));
    return sum;
  }
  default:
    return Number(0.);
  }
}

/// Calls `f` with room for `size` numbers. Only long chains of conditions need the heap.
template <class Number, class Function>
Number with_stack(const int size, const Function &f)
{
  constexpr int usual_size = 64;
  std::array<Number, usual_size> usual;
  std::vector<Number> large(size > usual_size ? size : 0);
  return f(large.empty() ? usual.data() : large.data());
}

template <class Number>
Number result_of(const Instruction &instruction, const Number *x, const double *variables,
                 const int stride)
{
  return instruction.operation == Operation::variable
             ? load_at<Number>(variables + static_cast<int>(instruction.argument) * stride)
             : value_of(instruction, x);
}

/// Where an operand that lacks no data decides the result alone, as zero does in a product.
template <class Number>
Mask<Number> is_decided(const Operation operation, const Number *x, const Number *gaps)
{
  const auto decides = [&](const int i) {
    return !is_true(gaps[i]) && (operation == Operation::either ? is_true(x[i]) : !is_true(x[i]));
  };
  if (operation == Operation::multiply || operation == Operation::both ||
      operation == Operation::either)
    return decides(0) || decides(1);
  return Mask<Number>(false);
}

/// A NaN would not do to mark a missing value, since comparisons and `max` pass over it. So each
/// operand has a mark for the gap that it depends on, or zero. This returns the mark of the result
/// `y`. Where data are missing, `mark_of(instruction, arguments, y)` gives a new mark, and may
/// replace `y`.
template <class Number, class Marker>
Number follow_gap(const Instruction &instruction, const Number *x, const Number *gaps, Number &y,
                  const Marker &mark_of)
{
  const Number none(0.);
  Number gap = none;
  for (int i = 0; i < instruction.n_operands; ++i)
    gap = select(is_true(gap), gap, gaps[i]);
  if (instruction.operation == Operation::look_up) {
    if (const auto is_known = is_finite(y); !all(is_known))
      gap = select(is_true(gap) || is_known, gap, Number(mark_of(instruction, x, y)));
  } else if (instruction.operation == Operation::choose) {
    gap = select(is_true(gaps[0]), gaps[0], select(is_true(x[0]), gaps[1], gaps[2]));
  } else if (instruction.operation == Operation::fill) {
    y = select(is_true(gaps[0]), x[1], y);
    gap = select(is_true(gaps[0]), gaps[1], none);
  } else if (any(is_true(gap))) {
    const auto is_spared = is_true(gap) && is_decided(instruction.operation, x, gaps);
    y = select(is_spared, Number(instruction.operation == Operation::either ? 1. : 0.), y);
    gap = select(is_spared, none, gap);
  }
  return gap;
}

/// Runs a program that reads data, and puts the mark of its result in `gap`.
template <class Number, class Marker>
ACTIVE_FLUX_KERNEL Number follow_gaps(const Formula::Program &program, const double *variables,
                                      const int stride, Number &gap, const Marker &mark_of)
{
  return with_stack<Number>(2 * program.depth, [&](Number *end) {
    for (const Instruction &instruction : program.instructions) {
      Number *const x = end - instruction.n_operands;
      Number *const gaps = x + program.depth;
      Number y = result_of(instruction, x, variables, stride);
      *gaps = gap = follow_gap(instruction, x, gaps, y, mark_of);
      *x = y;
      end = x + 1;
    }
    return end[-1];
  });
}

template <class Number>
Number unless_missing(const Number &y, const Number &gap)
{
  return select(is_true(gap), Number(std::numeric_limits<double>::quiet_NaN()), y);
}

constexpr auto any_mark = [](const auto &...) { return 1.; };
} // namespace

double Instruction::operator()(const double *operands) const
{
  return value_of(*this, operands);
}

bool Formula::is_zero() const
{
  const std::vector<Instruction> &all = program->instructions;
  return all.size() == 1 && all[0].operation == Operation::number && all[0].argument == 0.;
}

bool Formula::uses(const int variable) const
{
  return program->uses[variable];
}

template <class Number>
ACTIVE_FLUX_KERNEL Number Formula::value(const double *variables, const int stride) const
{
  if (program->reads_data) {
    Number gap(0.);
    const Number y = follow_gaps(*program, variables, stride, gap, any_mark);
    return unless_missing(y, gap);
  }
  return with_stack<Number>(program->depth, [&](Number *end) {
    for (const Instruction &instruction : program->instructions) {
      Number *const x = end - instruction.n_operands;
      *x = result_of(instruction, x, variables, stride);
      end = x + 1;
    }
    return end[-1];
  });
}

bool Formula::reads_data() const
{
  return program->reads_data;
}

Pack Formula::value_with_stand_ins(const double *variables, const int stride,
                                   bool &has_missed) const
{
  if (!program->reads_data)
    return value<Pack>(variables, stride);
  Pack gap(0.);
  const Pack y = follow_gaps(*program, variables, stride, gap,
                             [](const Instruction &instruction, const Pack *x, Pack &data) {
                               data = with_arguments(instruction, x, [&](const double *a) {
                                 return instruction.data->stand_in(a);
                               });
                               return 1.;
                             });
  has_missed = has_missed || any(is_true(gap));
  return y;
}

double Formula::checked_value(const double *variables) const
{
  const auto y = value<double>(variables);
  if (!program->reads_data || !std::isnan(y))
    return y;
  std::vector<std::string> faults;
  double gap = 0.;
  follow_gaps(*program, variables, 1, gap,
              [&](const Instruction &instruction, const double *x, double) {
                faults.push_back(instruction.data->fault_at(x));
                return static_cast<double>(faults.size());
              });
  if (gap > 0.)
    throw InputError(faults[static_cast<std::size_t>(gap) - 1]);
  return y;
}

template <class Number>
ACTIVE_FLUX_KERNEL Number Formula::slope(const Number &q) const
{
  const int depth = program->depth;
  const bool reads_data = program->reads_data;
  return with_stack<Number>((reads_data ? 3 : 2) * depth, [&](Number *end) {
    Number gap(0.);
    for (const Instruction &instruction : program->instructions) {
      Number *const x = end - instruction.n_operands;
      Number *const dx = x + depth;
      const bool is_variable = instruction.operation == Operation::variable;
      Number y = is_variable ? q : value_of(instruction, x);
      *dx = is_variable ? Number(1.) : slope_of(instruction, x, dx, y);
      if (reads_data) {
        Number *const gaps = dx + depth;
        if (instruction.operation == Operation::fill)
          *dx = select(is_true(gaps[0]), dx[1], dx[0]);
        *gaps = gap = follow_gap(instruction, x, gaps, y, any_mark);
      }
      *x = y;
      end = x + 1;
    }
    return unless_missing(end[depth - 1], gap);
  });
}

bool SourceFormulas::uses(const int variable) const
{
  return std::any_of(formulas.begin(), formulas.end(),
                     [&](const Formula &formula) { return formula.uses(variable); });
}

void SourceFormulas::evaluate(const Lanes *variables, Lanes *sources, const int n_used_lanes) const
{
  bool has_missed = false;
  for (std::size_t c = 0; c < formulas.size(); ++c)
    for (int lane = 0; lane < n_used_lanes; lane += n_lanes<Pack>)
      store_at(&sources[c][lane],
               formulas[c].value_with_stand_ins(&variables[0][lane], max_lanes, has_missed));
  if (has_missed)
    MissedTimes::note(variables[0][0]);
}

template double Formula::value(const double *, int) const;
template Pack Formula::value(const double *, int) const;
template double Formula::slope(const double &) const;
template Pack Formula::slope(const Pack &) const;
} // namespace ActiveFlux::internal
