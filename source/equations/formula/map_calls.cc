#include <active_flux/base/values.h>
#include <active_flux/equations/formula/map_calls.h>
#include <active_flux/equations/formula/program.h>

namespace ActiveFlux::internal
{
namespace
{
/// The coefficients of 1, x and y. They are NaN for any other function.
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
} // namespace

std::vector<MapCall> map_calls(const Formula &formula)
{
  const Formula::Program &program = Formula::Program::of(formula);
  std::vector<MapCall> calls;
  std::vector<Affine> stack(program.depth);
  Affine *end = stack.data();
  for (const Instruction &instruction : program.instructions) {
    Affine *const x = end - instruction.n_operands;
    if (instruction.data && instruction.n_operands == 2 && all(is_finite(x[0] + x[1])))
      calls.push_back({instruction.data, {x[0][0], x[0][1], x[0][2], x[1][0], x[1][1], x[1][2]}});
    *x = affine_result(instruction, x);
    end = x + 1;
  }
  return calls;
}
} // namespace ActiveFlux::internal
