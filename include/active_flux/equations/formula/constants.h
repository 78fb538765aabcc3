#pragma once

#include <map>
#include <memory>
#include <string>

namespace ActiveFlux::internal
{
class DataSet;
struct Definition;

/// The names that a formula knows besides its variables: numbers, data and definitions.
struct Constants : std::map<std::string, double>
{
  using Numbers = std::map<std::string, double>;
  using Numbers::Numbers;

  Constants() = default;

  Constants(const Numbers &numbers) : Numbers(numbers) {}

  /// Lets `name` stand for a formula in the first `dim` of x, y and z. That formula knows the names
  /// as they are now. Throws an InputError if it cannot be read, or if the name is taken.
  void define(const std::string &name, const std::string &formula, int dim);

  std::map<std::string, std::shared_ptr<const DataSet>> data;
  std::map<std::string, std::shared_ptr<const Definition>> definitions;
};
} // namespace ActiveFlux::internal
