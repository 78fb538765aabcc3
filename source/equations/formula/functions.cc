#include <active_flux/equations/formula/program.h>

namespace ActiveFlux::internal
{
namespace
{
/// `Value` and `Slope` are generic lambdas that capture nothing.
template <class Value, class Slope>
ElementaryFunction with_slope(const Value &value, const Slope &slope)
{
  return {{{value, slope}, {value, slope}}};
}

template <class Value>
ElementaryFunction piecewise_constant(const Value &value)
{
  return with_slope(value,
                    [](const auto &x, const auto &) { return std::decay_t<decltype(x)>(0.); });
}

/// xsimd's version of `f` in the lanes that are `usual`, else that of the standard library. There,
/// xsimd overflows early, misreads subnormal numbers, or rounds as the other lanes suggest.
template <class Number, class Function>
ACTIVE_FLUX_KERNEL Number vectorised_where(const Mask<Number> &usual, const Number &x,
                                           const Function &f)
{
  const Number y = f(select(usual, x, Number(0.)));
  return all(usual) ? y : select(usual, y, in_each_lane(f, x));
}

template <class Number, class Function>
Number vectorised_within(const double reach, const Number &x, const Function &f)
{
  return vectorised_where(abs(x) < Number(reach), x, f);
}

constexpr double trigonometric_reach = 20. * M_PI;
constexpr double exponential_reach = 700.;

template <class Number>
Number sine(const Number &x)
{
  return vectorised_within(trigonometric_reach, x, [](const auto &a) { return sin(a); });
}

template <class Number>
Number cosine(const Number &x)
{
  return vectorised_within(trigonometric_reach, x, [](const auto &a) { return cos(a); });
}

template <class Number>
Number tangent(const Number &x)
{
  return vectorised_within(trigonometric_reach, x, [](const auto &a) {
    using std::tan;
    return tan(a);
  });
}

template <class Number>
Number hyperbolic_sine(const Number &x)
{
  return vectorised_within(exponential_reach, x, [](const auto &a) {
    using std::sinh;
    return sinh(a);
  });
}

template <class Number>
Number hyperbolic_cosine(const Number &x)
{
  return vectorised_within(exponential_reach, x, [](const auto &a) {
    using std::cosh;
    return cosh(a);
  });
}

template <class Number>
Number exponential(const Number &x)
{
  // A Gaussian is zero in most of the domain, and the standard library is slow to say so.
  const auto vanishes = x < Number(-746.);
  return select(vanishes, Number(0.),
                vectorised_within(exponential_reach, select(vanishes, Number(0.), x),
                                  [](const auto &a) { return exp(a); }));
}

template <class Number>
Number natural_logarithm(const Number &x)
{
  return vectorised_where(x > Number(1e-300) || x <= Number(0.), x,
                          [](const auto &a) { return log(a); });
}

template <class Number>
Number signum(const Number &x)
{
  const Number zero(0.);
  return select(x > zero, Number(1.), select(x < zero, Number(-1.), zero));
}

template <class Number>
Number error_function_slope(const Number &x)
{
  return M_2_SQRTPI * exponential(-x * x);
}

/// The standard library's function, which is exact where the result is a whole number.
template <double (*f)(double), class Slope>
ElementaryFunction standard(const Slope &slope)
{
  return with_slope([](const auto &x) { return in_each_lane(f, x); }, slope);
}

std::map<std::string, ElementaryFunction> make_functions()
{
  using std::atan, std::ceil, std::floor, std::tanh, std::trunc;
  const ElementaryFunction logarithm =
      with_slope([](const auto &x) { return natural_logarithm(x); },
                 [](const auto &x, const auto &) { return 1. / x; });
  return {
      {"sin", with_slope([](const auto &x) { return sine(x); },
                         [](const auto &x, const auto &) { return cosine(x); })},
      {"cos", with_slope([](const auto &x) { return cosine(x); },
                         [](const auto &x, const auto &) { return -sine(x); })},
      {"tan", with_slope([](const auto &x) { return tangent(x); },
                         [](const auto &, const auto &y) { return 1. + y * y; })},
      {"cot", with_slope([](const auto &x) { return 1. / tangent(x); },
                         [](const auto &, const auto &y) { return -1. - y * y; })},
      {"sec", with_slope([](const auto &x) { return 1. / cosine(x); },
                         [](const auto &x, const auto &y) { return y * tangent(x); })},
      {"csc", with_slope([](const auto &x) { return 1. / sine(x); },
                         [](const auto &x, const auto &y) { return -y / tangent(x); })},
      {"asin",
       standard<std::asin>([](const auto &x, const auto &) { return 1. / sqrt(1. - x * x); })},
      {"acos",
       standard<std::acos>([](const auto &x, const auto &) { return -1. / sqrt(1. - x * x); })},
      {"atan", with_slope([](const auto &x) { return atan(x); },
                          [](const auto &x, const auto &) { return 1. / (1. + x * x); })},
      {"sinh", with_slope([](const auto &x) { return hyperbolic_sine(x); },
                          [](const auto &x, const auto &) { return hyperbolic_cosine(x); })},
      {"cosh", with_slope([](const auto &x) { return hyperbolic_cosine(x); },
                          [](const auto &x, const auto &) { return hyperbolic_sine(x); })},
      {"tanh", with_slope([](const auto &x) { return tanh(x); },
                          [](const auto &, const auto &y) { return 1. - y * y; })},
      {"asinh",
       standard<std::asinh>([](const auto &x, const auto &) { return 1. / sqrt(x * x + 1.); })},
      {"acosh",
       standard<std::acosh>([](const auto &x, const auto &) { return 1. / sqrt(x * x - 1.); })},
      {"atanh",
       standard<std::atanh>([](const auto &x, const auto &) { return 1. / (1. - x * x); })},
      {"exp", with_slope([](const auto &x) { return exponential(x); },
                         [](const auto &, const auto &y) { return y; })},
      {"log", logarithm},
      {"ln", logarithm},
      {"log2", standard<std::log2>([](const auto &x, const auto &) { return M_LOG2E / x; })},
      {"log10", standard<std::log10>([](const auto &x, const auto &) { return M_LOG10E / x; })},
      {"sqrt", with_slope([](const auto &x) { return sqrt(x); },
                          [](const auto &, const auto &y) { return 0.5 / y; })},
      {"erf",
       standard<std::erf>([](const auto &x, const auto &) { return error_function_slope(x); })},
      {"erfc",
       standard<std::erfc>([](const auto &x, const auto &) { return -error_function_slope(x); })},
      {"abs", with_slope([](const auto &x) { return abs(x); },
                         [](const auto &x, const auto &) { return signum(x); })},
      {"sign", piecewise_constant([](const auto &x) { return signum(x); })},
      {"floor", piecewise_constant([](const auto &x) { return floor(x); })},
      {"ceil", piecewise_constant([](const auto &x) { return ceil(x); })},
      {"rint", piecewise_constant([](const auto &x) { return floor(x + 0.5); })},
      // Adding zero makes a negative zero positive.
      {"int", piecewise_constant([](const auto &x) { return trunc(x + 0.5 * sign_of(x)) + 0.; })}};
}
} // namespace

const std::map<std::string, ElementaryFunction> &elementary_functions()
{
  static const std::map<std::string, ElementaryFunction> functions = make_functions();
  return functions;
}
} // namespace ActiveFlux::internal
