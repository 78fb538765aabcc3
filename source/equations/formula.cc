#include <active_flux/equations/source_formulas.h>

namespace ActiveFlux::internal
{
namespace
{
using Operation = Formula::Operation;

template <class Number>
Number whole_power(Number base, const int exponent)
{
  Number result(1.);
  for (int n = std::abs(exponent); n > 0; n /= 2, base *= base)
    if (n % 2 == 1)
      result *= base;
  return exponent < 0 ? 1. / result : result;
}

std::pair<double, double> sincos(const double x)
{
  return {sin(x), cos(x)};
}

/// A function of one operand, and its derivative.
template <class Number>
std::pair<Number, Number> unary(const Formula::Instruction &instruction, const Number &x)
{
  using std::atan, std::cosh, std::sinh, std::tan, std::tanh;
  const Number zero(0.);
  const auto sign = [&] {
    return select(x > zero, Number(1.), select(x < zero, Number(-1.), zero));
  };
  const auto with = [](const Number &y, const auto &slope) {
    return std::pair<Number, Number>{y, slope(y)};
  };
  switch (instruction.operation) {
  case Operation::negate:
    return {-x, Number(-1.)};
  case Operation::whole_power: {
    const Number lower = whole_power(x, static_cast<int>(instruction.argument) - 1);
    return {lower * x, instruction.argument * lower};
  }
  case Operation::sin:
    return sincos(x);
  case Operation::cos: {
    const auto [sine, cosine] = sincos(x);
    return {cosine, -sine};
  }
  case Operation::tan:
    return with(tan(x), [](const Number &y) { return 1. + y * y; });
  case Operation::atan:
    return {atan(x), 1. / (1. + x * x)};
  case Operation::sinh:
    return {sinh(x), cosh(x)};
  case Operation::cosh:
    return {cosh(x), sinh(x)};
  case Operation::tanh:
    return with(tanh(x), [](const Number &y) { return 1. - y * y; });
  case Operation::exp:
    return with(exp(x), [](const Number &y) { return y; });
  case Operation::log:
    return {log(x), 1. / x};
  case Operation::sqrt:
    return with(sqrt(x), [](const Number &y) { return 0.5 / y; });
  case Operation::abs:
    return {abs(x), sign()};
  default:
    return {sign(), zero};
  }
}

/// The chain rule, in which an operand that is constant counts for nothing even at a pole.
template <class Number>
Number chain(const Number &outer, const Number &inner)
{
  return select(abs(inner) > Number(0.), outer * inner, inner);
}

template <class Dual, class Condition>
Dual choose(const Condition &condition, const Dual &yes, const Dual &no)
{
  return {select(condition, yes.value, no.value), select(condition, yes.slope, no.slope)};
}

template <class Number>
Formula::Dual<Number> binary(const Operation operation, const Formula::Dual<Number> &a,
                             const Formula::Dual<Number> &b)
{
  const Number zero(0.);
  const auto truth = [&](const Mask<Number> &holds) {
    return Formula::Dual<Number>{select(holds, Number(1.), zero), zero};
  };
  switch (operation) {
  case Operation::add:
    return {a.value + b.value, a.slope + b.slope};
  case Operation::subtract:
    return {a.value - b.value, a.slope - b.slope};
  case Operation::multiply:
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
  case Operation::divide: {
    const Number quotient = a.value / b.value;
    return {quotient, (a.slope - quotient * b.slope) / b.value};
  }
  case Operation::pow: {
    const auto power = [&](const Number &exponent) {
      // The vector power has no limit at zero.
      const Number at_zero =
          select(exponent > zero, zero, select(exponent < zero, Number(infinity), Number(1.)));
      return select(abs(a.value) <= zero, at_zero, pow(a.value, exponent));
    };
    const Number value = power(b.value);
    return {value,
            chain(b.value * power(b.value - 1.), a.slope) + chain(value * log(a.value), b.slope)};
  }
  case Operation::min:
    return choose(a.value < b.value, a, b);
  case Operation::max:
    return choose(a.value > b.value, a, b);
  case Operation::less:
    return truth(a.value < b.value);
  case Operation::at_most:
    return truth(a.value <= b.value);
  case Operation::both:
    return truth(abs(a.value) > zero && abs(b.value) > zero);
  default:
    return truth(abs(a.value) > zero || abs(b.value) > zero);
  }
}
} // namespace

template <class Number, class Variable>
Formula::Dual<Number> Formula::evaluate(const Variable &variable) const
{
  std::array<Dual<Number>, max_depth> stack;
  Dual<Number> *end = stack.data();
  for (const Instruction &instruction : program) {
    const Operation operation = instruction.operation;
    if (operation == Operation::number) {
      *end++ = {Number(instruction.argument), Number(0.)};
    } else if (operation == Operation::variable) {
      *end++ = {variable(static_cast<int>(instruction.argument)), Number(1.)};
    } else if (operation < Operation::add) {
      const auto [value, slope] = unary(instruction, end[-1].value);
      end[-1] = {value, chain(slope, end[-1].slope)};
    } else if (operation < Operation::choose) {
      --end;
      end[-1] = binary(operation, end[-1], end[0]);
    } else {
      end -= 2;
      end[-1] = choose(abs(end[-1].value) > Number(0.), end[0], end[1]);
    }
  }
  return end[-1];
}

template <class Number>
Formula::Dual<Number> Formula::operator()(const Number &q) const
{
  return evaluate<Number>([&](int) { return q; });
}

Pack Formula::operator()(const double *variables, const int stride) const
{
  return evaluate<Pack>([&](const int v) { return load_at<Pack>(variables + v * stride); }).value;
}

void SourceFormulas::evaluate(const Lanes *variables, Lanes *sources, const int n_used_lanes) const
{
  for (std::size_t c = 0; c < formulas.size(); ++c)
    for (int lane = 0; lane < n_used_lanes; lane += n_lanes<Pack>)
      store_at(&sources[c][lane], formulas[c](&variables[0][lane], max_lanes));
}

template Formula::Dual<double> Formula::operator()(const double &) const;
template Formula::Dual<Pack> Formula::operator()(const Pack &) const;
} // namespace ActiveFlux::internal
