#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace ActiveFlux
{
/// The problem as posed cannot be run. The program exits with status 2.
class InputError : public std::runtime_error
{
public:
  explicit InputError(const std::string &cause, std::string parameter = {})
      : std::runtime_error(cause), parameter(std::move(parameter))
  {}

  /// The parameter at fault, such as "Scheme/Evolution", if there is a single one.
  std::string parameter;
};

/// A run that had started could not go on. The program exits with status 1.
class RunError : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

namespace internal
{
/// The run needs a part of the library that has not been built.
class MissingPart : public InputError
{
public:
  MissingPart(std::string part, const std::string &message)
      : InputError(message), part(std::move(part))
  {}

  std::string part; ///< Its name, as `--print-parts` lists it.
};

/// The arguments as a stream prints them.
template <class... Parts>
std::string text(const Parts &...parts)
{
  std::ostringstream stream;
  (stream << ... << parts);
  return stream.str();
}
} // namespace internal
} // namespace ActiveFlux
