#pragma once

#include <active_flux/base/components.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace ActiveFlux::internal
{
using Constants = std::map<std::string, double>;

/// Formulas separated by semicolons, in up to four variables. This is deal.II's FunctionParser,
/// with `pi`, and with the mistakes caught that it would misread or report only later.
class Expression
{
public:
  /// Throws an InputError that names the mistake.
  Expression(const std::string &formulas, std::vector<std::string> variables,
             Constants constants = {});

  int n_components() const;

  using Arguments = std::array<double, 4>;

  /// May be called from several threads.
  Components operator()(const Arguments &arguments) const;

private:
  struct Parser;
  std::shared_ptr<const Parser> parser;
};

/// Reads a finite number, or a formula without variables such as "5/3" or "2*pi".
double to_number(const std::string &formula, const Constants &constants = {});

/// Reads a list such as "a = 1, b = a/2".
Constants to_constants(const std::string &list, Constants known = {});
} // namespace ActiveFlux::internal
