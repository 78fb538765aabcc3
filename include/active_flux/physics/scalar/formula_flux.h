#pragma once

#include <active_flux/equations/formula.h>

namespace ActiveFlux::internal
{
/// The flux of a scalar law, with one formula for each direction.
struct FormulaFlux
{
  std::vector<Formula> formulas;

  template <class Number>
  Number flux(const Number &q, const int direction) const
  {
    return formulas[direction].value<Number>(lanes(q).data());
  }

  template <class Number>
  Number speed(const Number &q, const int direction) const
  {
    return formulas[direction].slope(q);
  }
};
} // namespace ActiveFlux::internal
