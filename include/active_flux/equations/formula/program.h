#pragma once

#include <active_flux/equations/formula.h>
#include <active_flux/equations/formula/data.h>

/// What a formula is compiled to: a program for a stack machine.
namespace ActiveFlux::internal
{
/// A function of one number, such as the sine.
struct ElementaryFunction
{
  template <class Number>
  struct For
  {
    Number (*value)(const Number &x);
    Number (*slope)(const Number &x, const Number &value);
  };

  std::tuple<For<double>, For<Pack>> versions;
};

/// All of them, by name.
const std::map<std::string, ElementaryFunction> &elementary_functions();

/// Applies a function of doubles to each lane.
template <class Function, class... Packs>
Pack in_each_lane(const Function &f, const Packs &...x)
{
  const auto apply = [&](const auto &...operands) {
    std::array<double, n_lanes<Pack>> y;
    for (int lane = 0; lane < n_lanes<Pack>; ++lane)
      y[lane] = f(operands[lane]...);
    return load_at<Pack>(y.data());
  };
  return apply(lanes(x)...);
}

template <class Function, class... Doubles>
double in_each_lane(const Function &f, const double first, const Doubles... others)
{
  return f(first, others...);
}

/// Replaces its operands on the stack by its result.
struct Instruction
{
  enum class Operation
  {
    // Without operands.
    number,
    variable,
    // With one.
    negate,
    whole_power,
    function,
    // With two.
    add,
    subtract,
    multiply,
    divide,
    pow,
    atan2,
    min,
    max,
    less,
    at_most,
    greater,
    at_least,
    equal,
    unequal,
    both,
    either,
    fill,
    // With a condition and two values.
    choose,
    // With a seed and three coordinates.
    noise,
    // With the arguments of a function from a file.
    look_up
  };

  Operation operation;
  int n_operands = 0;
  double argument = 0.; ///< The number, the variable, the exponent or the stream of noise.
  const ElementaryFunction *function = nullptr;
  std::shared_ptr<const DataFunction> data = nullptr;

  double operator()(const double *operands) const;
};

struct Formula::Program
{
  static const Program &of(const Formula &formula) { return *formula.program; }

  std::vector<Instruction> instructions;
  int depth = 0;          ///< Of the stack.
  std::vector<bool> uses; ///< For each variable.
  bool reads_data = false;
};

/// What a name stands for. Its variables are x, y and z.
struct Definition
{
  std::vector<Instruction> instructions;
};

/// Whether a name is that of a built-in function, which no data set may have.
bool is_function(const std::string &name);
} // namespace ActiveFlux::internal
