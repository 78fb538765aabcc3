#pragma once

#include <optional>
#include <string>

namespace ActiveFlux::internal
{
/// What a message adds if a comma may have been meant as part of a number.
constexpr const char *decimal_comma_hint = " (a decimal comma? Numbers take a point, as in 0.5)";

/// Takes the text of a formula apart. White space may stand before each token.
class FormulaScanner
{
public:
  /// The text must outlive it.
  explicit FormulaScanner(const std::string &formula) : formula(formula) {}

  bool comes_next(std::string_view token);

  /// Passes over the token if it comes next.
  bool accept(std::string_view token);

  void expect(std::string_view token);
  void expect_end();

  /// Passes over a number without a sign, if one comes next.
  std::optional<double> number();

  /// A name must come next.
  std::string name();

  /// Throws an InputError that quotes the formula.
  [[noreturn]] void refuse(const std::string &cause) const;

private:
  void skip_space();

  /// Names the usual mistakes, and else what was `wanted`.
  [[noreturn]] void refuse_next(const std::string &wanted);

  const std::string &formula;
  std::size_t position = 0;
};
} // namespace ActiveFlux::internal
