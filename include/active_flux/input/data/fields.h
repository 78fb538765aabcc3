#pragma once

#include <string>
#include <string_view>

/// The numbers in a text that holds data.
namespace ActiveFlux::internal
{
struct DataField
{
  enum Kind
  {
    number,
    missing, ///< Nothing, or a word such as NaN.
    other
  };

  /// A number may have a decimal point or a decimal comma.
  explicit DataField(std::string_view field);

  Kind kind = other;
  double value;  ///< NaN unless it is a number.
  bool is_plain; ///< Whether it is a number as C writes it.
};

/// A field as a message quotes it.
std::string quoted_field(std::string_view field);

/// Follows the points and commas in the numbers of a file, since either may group thousands.
class DecimalMarks
{
public:
  /// Throws an InputError if the file has both.
  void note(std::string_view number, bool is_plain, std::size_t line);

  /// Throws an InputError if all commas may as well group thousands.
  void require_certainty() const;

private:
  std::string first_point, first_comma; ///< The numbers, with their lines.
  bool is_comma_decimal = false;
};
} // namespace ActiveFlux::internal
