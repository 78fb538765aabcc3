#include "problems.h"

#include <active_flux/base/exceptions.h>
#include <active_flux/equations/formula/program.h>
#include <active_flux/equations/source_formulas.h>
#include <active_flux/input/data/data_file.h>
#include <active_flux/input/expression.h>
#include <active_flux/physics/scalar/formula_flux.h>

#include <deal.II/base/function_parser.h>

#include <gtest/gtest.h>

namespace Tests
{
namespace
{
using internal::Formula;
using internal::n_lanes;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// Random texts in x, y and the constant c. Brackets are rare, so that precedence matters.
class Texts
{
public:
  explicit Texts(const unsigned int seed) : random(seed) {}

  std::string operator()(const int depth)
  {
    const auto inner = [&] { return (*this)(depth - 1); };
    const auto joined = [&](const int n, const std::string &separator) {
      std::string result = inner();
      for (int i = 1; i < n; ++i)
        result += separator + inner();
      return result;
    };
    const auto call = [&](const std::string &name, const int n) {
      const std::string opening = name + pick({"(", "(", " ( "});
      return opening + joined(n, ",") + ')';
    };
    switch (depth == 0 ? 0 : below(12)) {
    case 0:
      return pick({"x", "y", "x", "y", "c", "_e", "0", "1", "2", "3", ".3", "1.5", "7.E-1"});
    case 1:
      return call(
          pick({"sin",  "cos",  "tan",   "cot",   "sec",   "csc",   "asin", "acos",  "atan",
                "sinh", "cosh", "tanh",  "asinh", "acosh", "atanh", "exp",  "log",   "ln",
                "log2", "sqrt", "log10", "erfc",  "abs",   "sign",  "ceil", "floor", "rint"}),
          1);
    case 2:
      return call(pick({"pow", "atan2"}), 2);
    case 3: {
      const std::string name = pick({"min", "max", "sum", "avg"});
      return call(name, 1 + below(3));
    }
    case 4:
      return call("if", 3);
    case 5: {
      const std::string start = joined(2, " ? ");
      return start + " : " + inner();
    }
    case 6:
      return call("", 1);
    case 7: {
      const std::string sign = pick({"-", "-", "+"});
      const std::string rest = inner();
      return rest[0] == '-' || rest[0] == '+' ? rest : sign + rest;
    }
    case 8:
      return joined(2, pick({"<", "<=", ">", ">=", "==", "!=", "&", "|"}));
    case 9:
      // FunctionParser truncates the operands of these two if both are constant.
      return joined(2, pick({" && x*", " || y*"}) + "1*");
    default:
      return joined(2, pick({"+", "-", "*", "/", "^", " ^ "}));
    }
  }

private:
  int below(const std::size_t n) { return static_cast<int>(random.between(0., n)); }
  std::string pick(const std::vector<std::string> &choices)
  {
    return choices[below(choices.size())];
  }

  Random random;
};

bool agree(const double a, const double b, const double tolerance)
{
  return a == b || (std::isnan(a) && std::isnan(b)) ||
         (std::isfinite(a - b) && std::abs(a - b) <= tolerance * (1. + std::abs(b)));
}

/// As a source evaluates it.
double in_pack(const Formula &formula, const double x, const double y)
{
  return internal::SourceFormulas({formula}).evaluate<1>(Values<2>{x, y})[0];
}

TEST(Formulas, MeanWhatTheyMeanToFunctionParser)
{
  Texts texts(1);
  Random random(2);
  int n_compared = 0;
  constexpr int n_texts = 6000;
  constexpr int n_points = 4;
  for (int i = 0; i < n_texts; ++i) {
    const std::string text = texts(1 + i % 4);
    const dealii::FunctionParser<2> truth(text, "c=-0.7", "x,y");
    const internal::Expression expression(text, {"x", "y"}, {{"c", -0.7}});
    const Formula formula(text, {{"c", -0.7}}, {"x", "y"});
    for (int p = 0; p < n_points; ++p) {
      const double x = random.between(-2., 2.);
      const double y = random.between(-2., 2.);
      const double expected = truth.value({x, y});
      // Where rounding decides, the order of the operations does.
      if (!agree(truth.value({x * (1. + 1e-14), y * (1. - 3e-14)}), expected, 1e-10))
        continue;
      ++n_compared;
      EXPECT_PRED3(agree, expression({x, y})[0], expected, 1e-10)
          << text << " at " << x << ' ' << y;
      EXPECT_PRED3(agree, in_pack(formula, x, y), expected, 1e-10)
          << text << " at " << x << ' ' << y;
    }
  }
  EXPECT_GT(n_compared, 0.99 * n_texts * n_points);
}

const std::vector<double> special = {
    0., 0.3,   -0.3, 0.5,   -0.5,  1.,     -1.,   1.5,      -2.5,      2.,          -3.,
    8., 1000., 705., -705., -720., 1e-310, 1e300, HUGE_VAL, -HUGE_VAL, not_a_number};

TEST(Formulas, TreatSpecialValuesAsFunctionParserDoes)
{
  for (const std::string text :
       {"x^y",      "x^2",        "x^-3",       "x^0",      "x^0.5",   "min(x,y)",
        "max(x,y)", "max(0,x,y)", "atan2(x,y)", "x<y",      "x<=y",    "x>y",
        "x>=y",     "x==y",       "x!=y",       "x&y",      "x|y",     "x && y",
        "x || y",   "x?1:2",      "if(x,1,2)",  "sin(x)",   "cos(x)",  "tan(x)",
        "atan(x)",  "sinh(x)",    "cosh(x)",    "tanh(x)",  "exp(x)",  "log(x)",
        "sqrt(x)",  "sign(x)",    "rint(x)",    "floor(x)", "ceil(x)", "abs(x)<1e9 ? int(x) : 0"}) {
    const dealii::FunctionParser<2> truth(text, "", "x,y");
    const Formula formula(text, {}, {"x", "y"});
    for (const double x : special)
      for (const double y : special)
        for (const double value :
             {formula.value<double>(std::array{x, y}.data()), in_pack(formula, x, y)})
          ASSERT_PRED3(agree, value, truth.value({x, y}), 1e-12) << text << " at " << x << ' ' << y;
  }
}

std::vector<std::string> functions_of_q()
{
  std::vector<std::string> texts = {
      "q^1.7",          "2^q",          "q^q",        "q^-2",
      "q/(1+q*q)",      "atan2(q,2-q)", "min(q,1-q)", "max(q,1-q,0.6)",
      "q>1 ? -q : q^3", "avg(q,q^2)"};
  for (const auto &entry : internal::elementary_functions())
    texts.push_back(entry.first + "(q)");
  return texts;
}

TEST(Formulas, HaveTheSlopesOfTheirDifferenceQuotients)
{
  for (const std::string &text : functions_of_q()) {
    const internal::FormulaFlux f = {{Formula(text, {})}};
    for (const double q : {-0.7, 0.2, 0.8, 1.3}) {
      const double expected = (f.flux(q + 1e-6, 0) - f.flux(q - 1e-6, 0)) / 2e-6;
      if (std::isnan(expected))
        continue;
      EXPECT_PRED3(agree, f.speed(q, 0), expected, 1e-8) << text << " at " << q;
      EXPECT_PRED3(agree, f.speed(Pack(q), 0).get(0), expected, 1e-8) << text << " at " << q;
    }
  }
  for (const char *text : {"q*sqrt(q)", "q^1.5", "sqrt(q^3)", "sqrt(q)^3"})
    EXPECT_EQ(Formula(text, {}).slope(0.), 0.) << text;
}

// Otherwise results would depend on where the ranks cut the mesh.
TEST(Formulas, GiveALaneTheSameBitsBesideAnyOthers)
{
  Random random(3);
  for (const std::string &text : functions_of_q()) {
    const internal::FormulaFlux f = {{Formula(text, {})}};
    for (int i = 0; i < 3000; ++i) {
      const double q = i < 100 ? std::nextafter(M_PI / 4. * std::floor(i / 3.),
                                                i % 3 == 0 ? 0. : 1e9 * (i % 3 - 1))
                               : random.magnitude(0.01, 1e3);
      std::array<double, n_lanes<Pack>> mixed;
      mixed.fill(i % 4 == 0 ? special[i % special.size()] : random.magnitude(0.01, 1e3));
      mixed[0] = q;
      const auto pack = internal::load_at<Pack>(mixed.data());
      ASSERT_PRED3(agree, f.flux(pack, 0).get(0), f.flux(Pack(q), 0).get(0), 0.)
          << text << ' ' << q;
      ASSERT_PRED3(agree, f.speed(pack, 0).get(0), f.speed(Pack(q), 0).get(0), 0.)
          << text << ' ' << q;
    }
  }
}

TEST(Formulas, KnowTheirVariables)
{
  const std::vector<std::string> names = {"t", "x", "q"};
  const internal::SourceFormulas source({Formula("-q", {}, names), Formula("rand()", {}, names)});
  EXPECT_FALSE(source.uses(0));
  EXPECT_TRUE(source.uses(1));
  EXPECT_TRUE(source.uses(2));
}

TEST(Formulas, MayBeLongTables)
{
  std::string text;
  for (int i = 0; i < 500; ++i)
    text += internal::text("if(q<", i, ", ", i, "*q, ");
  const internal::FormulaFlux f = {{Formula(text + '0' + std::string(500, ')'), {})}};
  EXPECT_EQ(f.flux(400.5, 0), 401. * 400.5);
  EXPECT_EQ(f.speed(Pack(400.5), 0).get(0), 401.);
  EXPECT_THROW(Formula(std::string(100000, '('), {}), InputError);
}

TEST(Formulas, ServeAsNumbersAndConstants)
{
  using internal::to_number;
  EXPECT_EQ(to_number("1<2&&2<3||0"), 1.);
  EXPECT_EQ(to_number("0.3 && Pi"), 1.);
  EXPECT_EQ(to_number("1e-400"), 0.);
  for (const char *text : {"1e999", "1/0", "nan", "2 3", "1,5", "min()", "sin(1,2)", "1?2", "."})
    EXPECT_THROW(to_number(text), InputError) << text;
  const auto constants = internal::to_constants("min = 2, b = min >= 2 ? min(min, 1) : 0");
  EXPECT_EQ(constants.at("b"), 1.);
}

TEST(Formulas, KnowDefinitionsInThePosition)
{
  internal::Constants constants = {{"a", 2.}};
  constants.define("bed", "a*x - y", 2);
  constants.define("level", "bed > 0 ? 1 : 3", 2);
  constants["a"] = 100.; // The definition keeps the value that it was made with.
  const Formula formula("a + t*bed^2 + level", constants, {"y", "t", "q", "x"});
  EXPECT_EQ(formula.value<double>(std::array{1., 10., 0., 3.}.data()), 351.);
  EXPECT_TRUE(formula.uses(0) && formula.uses(3) && !formula.uses(2));
  EXPECT_EQ(Formula("bed", constants, {"bed"}).value<double>(std::array{7.}.data()), 7.);

  try {
    const Formula flux("q*bed", constants, {"q", "x"});
    ADD_FAILURE();
  } catch (const InputError &error) {
    EXPECT_STREQ(error.what(), "in 'q*bed': 'bed' depends on y, which is unknown here");
  }
  EXPECT_THROW(constants.define("a", "x", 2), InputError);
  EXPECT_THROW(constants.define("slope", "x + y", 1), InputError);
  EXPECT_THROW(constants.define("loop", "loop + 1", 2), InputError);

  const std::map<std::string, double> plain = constants;
  EXPECT_THROW(Formula("bed", plain, {"x", "y"}), InputError);
  EXPECT_EQ(Formula("bed", constants, {"x", "y"}).value<double>(std::array{3., 1.}.data()), 5.);
}

TEST(Formulas, MissDataOnlyInTheLanesThatNeedThem)
{
  internal::Constants constants;
  constants.data["f"] = internal::read_columns("f.txt", "0 1\n1 3\n2 NaN\n3 7\n5 8\n");
  const auto expect = [&](const std::string &text, const double q, const double value) {
    const Formula formula(text, constants);
    std::array<double, n_lanes<Pack>> lanes;
    lanes.fill(-9.);
    lanes[0] = q;
    const double in_pack = formula.value<Pack>(lanes.data()).get(0);
    if (std::isnan(value)) {
      EXPECT_TRUE(std::isnan(in_pack)) << text;
      EXPECT_THROW(formula.checked_value(&q), InputError) << text;
    } else {
      EXPECT_EQ(in_pack, value) << text;
      EXPECT_EQ(formula.checked_value(&q), value) << text;
    }
  };
  expect("f(q)", 0.25, 1.5);
  expect("f(q)", 1., 3.);
  expect("f(q)", 5., 8.);
  for (const double q : {-1e-6, 1.001, 2.9, 5.001}) {
    for (const char *text : {"f(q)", "max(0, f(q))", "f(q) > 0", "f(q) ? 1 : 2", "f(q)^0",
                             "0 || f(q)", "f(0*q + (f(q) < 9))"})
      expect(text, q, not_a_number);
    for (const char *text : {"if(q > 9, f(q), 4)", "4 + (q > 9)*f(q)", "4 + (f(q) > 0 && q > 9)",
                             "3 + (q < 9 || f(q))", "0 ? f(99) : 4"})
      expect(text, q, 4.);
  }
  EXPECT_EQ(Formula("f(2*q)", constants).slope(2.), 1.);
  EXPECT_EQ(Formula("f(q)", constants).slope(1.), 2.);
  EXPECT_EQ(Formula("f(q)", constants).slope(5.), 0.5);
}
} // namespace
} // namespace Tests
