#pragma once

#include <active_flux/base/components.h>
#include <active_flux/equations/formula.h>

namespace ActiveFlux::internal
{
/// A source term given by one formula for each conserved component.
class SourceFormulas
{
public:
  static constexpr int length = 8 * max_lanes;

  /// For up to `length` states: the time, the position, the conserved and the primitive components.
  using Variables = std::array<std::array<double, length>, 3 + 2 * max_components>;

  explicit SourceFormulas(std::vector<Formula> formulas) : formulas(std::move(formulas)) {}

  /// `count` is a multiple of `max_lanes`.
  void add_to(double *sources, std::ptrdiff_t stride, const Variables &variables, int count) const;

private:
  std::vector<Formula> formulas;
};
} // namespace ActiveFlux::internal
