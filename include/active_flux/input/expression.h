#pragma once

#include <active_flux/base/components.h>
#include <active_flux/equations/formula/constants.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ActiveFlux::internal
{
class Formula;

/// Formulas separated by semicolons, in up to four variables.
class Expression
{
public:
  /// Throws an InputError that names the mistake.
  Expression(const std::string &formulas, const std::vector<std::string> &variables,
             const Constants &constants = {});

  int n_components() const;

  /// Whether any value may depend on a variable, given by its position in the list.
  bool uses(int variable) const;

  using Arguments = std::array<double, 5>;

  /// May be called from several threads. Throws an InputError where it needs data that are missing.
  Components operator()(const Arguments &arguments) const;

  /// Whether all values are sure to be the same for any arguments between these.
  bool is_constant_between(const Arguments &lower, const Arguments &upper) const;

private:
  std::shared_ptr<const std::vector<Formula>> components;
};

/// Whether a formula can spell this name.
bool is_name(const std::string &name);

/// Reads a finite number, or a formula without variables such as "5/3" or "2*pi".
double to_number(const std::string &formula, const Constants &constants = {});

/// Reads such numbers with commas between them. Gives nothing unless there are `dim` of them.
template <int dim>
std::optional<Position<dim>> read_position(const std::string &list, const Constants &constants);

/// Reads a list such as "a = 1, b = a/2".
Constants to_constants(const std::string &list, Constants known = {});
} // namespace ActiveFlux::internal
