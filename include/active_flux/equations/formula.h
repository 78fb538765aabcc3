#pragma once

#include <active_flux/base/number.h>

#include <map>
#include <string>
#include <vector>

namespace ActiveFlux::internal
{
/// A formula, as a program for a stack machine. Unlike deal.II's FunctionParser, it works on
/// packs and gives the exact derivative, both of which a flux needs.
class Formula
{
public:
  enum class Operation
  {
    // Without operands.
    number,
    variable,
    // With one.
    negate,
    whole_power,
    sin,
    cos,
    tan,
    atan,
    sinh,
    cosh,
    tanh,
    exp,
    log,
    sqrt,
    abs,
    sign,
    // With two.
    add,
    subtract,
    multiply,
    divide,
    pow,
    min,
    max,
    less,
    at_most,
    both,
    either,
    // With three.
    choose
  };

  struct Instruction
  {
    Operation operation;
    double argument;
  };

  static constexpr int max_depth = 32;

  /// Throws an InputError that names the mistake.
  Formula(const std::string &text, const std::map<std::string, double> &constants,
          const std::vector<std::string> &variables = {"q"});

  template <class Number>
  struct Dual
  {
    Number value, slope;
  };

  /// For a formula in one variable. Defined for `double` and `Pack`.
  template <class Number>
  [[gnu::pure]] Dual<Number> operator()(const Number &q) const;

  /// Variable `v` is the pack at `variables + v * stride`.
  Pack operator()(const double *variables, int stride) const;

private:
  template <class Number, class Variable>
  Dual<Number> evaluate(const Variable &variable) const;

  std::vector<Instruction> program;
};

/// The flux of a scalar law, with one formula for each direction.
struct FormulaFlux
{
  std::vector<Formula> formulas;

  template <class Number>
  Number flux(const Number &q, const int direction) const
  {
    return formulas[direction](q).value;
  }

  template <class Number>
  Number speed(const Number &q, const int direction) const
  {
    return formulas[direction](q).slope;
  }
};
} // namespace ActiveFlux::internal
