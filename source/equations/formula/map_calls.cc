#include <active_flux/base/values.h>
#include <active_flux/equations/formula/map_calls.h>
#include <active_flux/equations/formula/program.h>

namespace ActiveFlux::internal
{
namespace
{
/// The coefficients of 1 and of the first two variables. They are NaN for any other function.
using Affine = Values<3>;

Affine affine_result(const Instruction &instruction, const Affine *x)
{
  using Kind = Instruction::Operation;
  const auto is_number = [](const Affine &f) { return f[1] == 0. && f[2] == 0.; };
  const Kind kind = instruction.operation;
  if (kind == Kind::number)
    return {instruction.argument, 0., 0.};
  if (kind == Kind::variable && instruction.argument < 2.)
    return Affine::unit(1 + static_cast<int>(instruction.argument));
  if (kind == Kind::negate)
    return -x[0];
  if (kind == Kind::add || kind == Kind::subtract)
    return kind == Kind::add ? x[0] + x[1] : x[0] - x[1];
  if (kind == Kind::multiply && (is_number(x[0]) || is_number(x[1])))
    return is_number(x[0]) ? x[0][0] * x[1] : x[1][0] * x[0];
  if (kind == Kind::divide && is_number(x[1]))
    return (1. / x[1][0]) * x[0];
  return Affine::all_equal(std::nan(""));
}

/// Calls `f(data, arguments)` for each call of data in a formula.
template <class Function>
void for_each_call(const Formula &formula, const Function &f)
{
  const Formula::Program &program = Formula::Program::of(formula);
  std::vector<Affine> stack(program.depth);
  Affine *end = stack.data();
  for (const Instruction &instruction : program.instructions) {
    Affine *const x = end - instruction.n_operands;
    if (instruction.data)
      f(instruction.data, x);
    *x = affine_result(instruction, x);
    end = x + 1;
  }
}
} // namespace

std::vector<MapCall> map_calls(const Formula &formula)
{
  std::vector<MapCall> calls;
  for_each_call(formula, [&](const auto &data, const Affine *x) {
    if (data->axes.size() == 2 && all(is_finite(x[0] + x[1])))
      calls.push_back({data, {x[0][0], x[0][1], x[0][2], x[1][0], x[1][1], x[1][2]}});
  });
  return calls;
}

std::vector<double> times_of_series(const Formula &formula)
{
  std::vector<double> times;
  for_each_call(formula, [&](const auto &data, const Affine *x) {
    for (std::size_t d = 0; d < data->axes.size() && data->axes.size() > 1; ++d)
      if (all(is_finite(x[d])) && x[d][1] != 0. && x[d][2] == 0.)
        for (const double node : data->axes[d].nodes)
          times.push_back((node - x[d][0]) / x[d][1]);
  });
  return times;
}
} // namespace ActiveFlux::internal
