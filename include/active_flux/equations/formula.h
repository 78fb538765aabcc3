#pragma once

#include <active_flux/base/number.h>
#include <active_flux/equations/formula/constants.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace ActiveFlux::internal
{
struct Instruction;

/// A formula in the language of deal.II's FunctionParser; see doc/expressions.md. Unlike that
/// class, it works on packs, gives the exact derivative, and has random numbers that repeat. It may
/// be evaluated from several threads.
class Formula
{
public:
  /// A variable hides a constant of the same name. Formulas draw the same random numbers only if
  /// they have the same `stream`. Throws an InputError that names the mistake.
  Formula(const std::string &text, const Constants &constants,
          const std::vector<std::string> &variables = {"q"}, int stream = 0);

  /// From parts of the programs of other formulas; see formula/program.h.
  Formula(const std::vector<Instruction> &instructions, std::size_t n_variables);

  /// Whether the value may depend on a variable, given by its place in the list.
  bool uses(int variable) const;

  bool reads_data() const;

  /// Whether it is the number zero, and nothing else.
  bool is_zero() const;

  /// Variable `v` is the number at `variables + v * stride`. Defined for `double` and `Pack`.
  /// The value is NaN if it depends on data at a place where they have none.
  template <class Number>
  [[gnu::pure]] Number value(const double *variables, int stride = 1) const;

  /// The same, but such a place is refused with an InputError.
  double checked_value(const double *variables) const;

  /// The same, but nearby data stand in for those that are missing, and `has_missed` is then set.
  Pack value_with_stand_ins(const double *variables, int stride, bool &has_missed) const;

  /// The derivative of a formula in one variable.
  template <class Number>
  [[gnu::pure]] Number slope(const Number &q) const;

  struct Program;

private:
  std::shared_ptr<const Program> program;
};

} // namespace ActiveFlux::internal
