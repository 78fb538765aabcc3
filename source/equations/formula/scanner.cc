#include <active_flux/base/exceptions.h>
#include <active_flux/equations/formula/scanner.h>

#include <algorithm>
#include <charconv>

namespace ActiveFlux::internal
{
namespace
{
bool is_digit(const char c)
{
  return c >= '0' && c <= '9';
}

bool is_part_of_name(const char c)
{
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

/// Whether a comma stands between two digits.
bool may_have_decimal_comma(const std::string &formula)
{
  for (std::size_t i = 1; i + 1 < formula.size(); ++i)
    if (formula[i] == ',' && is_digit(formula[i - 1]) && is_digit(formula[i + 1]))
      return true;
  return false;
}
} // namespace

void FormulaScanner::skip_space()
{
  position = std::min(formula.size(), formula.find_first_not_of(" \t\n\v\f\r", position));
}

bool FormulaScanner::comes_next(const std::string_view token)
{
  skip_space();
  return formula.compare(position, token.size(), token) == 0;
}

bool FormulaScanner::accept(const std::string_view token)
{
  const bool found = comes_next(token);
  position += found ? token.size() : 0;
  return found;
}

void FormulaScanner::expect(const std::string_view token)
{
  if (!accept(token))
    refuse_next(text('\'', token, '\''));
}

void FormulaScanner::expect_end()
{
  skip_space();
  if (position < formula.size())
    refuse_next("an operator");
}

std::optional<double> FormulaScanner::number()
{
  if (!comes_next(".") && !is_digit(formula[position]))
    return std::nullopt;
  double x = 0.;
  const char *const begin = &formula[position];
  const auto [end, error] = std::from_chars(begin, formula.data() + formula.size(), x);
  if (end == begin)
    refuse_next("a number");
  // A stream tells a number that is too large from one that is as good as zero.
  if (const std::string digits(begin, end);
      error != std::errc() && !(std::istringstream(digits) >> x))
    refuse("the number " + digits + " is too large");
  position += end - begin;
  return x;
}

std::string FormulaScanner::name()
{
  skip_space();
  const std::size_t begin = position;
  while (is_part_of_name(formula[position]))
    ++position;
  if (position == begin)
    refuse_next("a number, a name or '('");
  return formula.substr(begin, position - begin);
}

void FormulaScanner::refuse(const std::string &cause) const
{
  throw InputError(text("in '", formula, "': ", cause,
                        may_have_decimal_comma(formula) ? decimal_comma_hint : ""));
}

void FormulaScanner::refuse_next(const std::string &wanted)
{
  const auto count_so_far = [&](const char c) {
    return std::count(formula.data(), formula.data() + position, c);
  };
  if (comes_next(",") && count_so_far('(') == count_so_far(')'))
    refuse("a comma outside of a function call; components are separated by ';'");
  if (comes_next("*") && position > 0 && formula[position - 1] == '*')
    refuse("powers are written with '^'");
  if (comes_next("=") && !comes_next("=="))
    refuse("'=' would assign a value; a comparison is written '=='");
  refuse(text("expected ", wanted,
              position < formula.size() ? " before '" + formula.substr(position) + '\''
                                        : " at the end"));
}
} // namespace ActiveFlux::internal
