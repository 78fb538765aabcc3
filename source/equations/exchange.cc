#include <active_flux/base/exceptions.h>
#include <active_flux/equations/conservation_law.h>
#include <active_flux/equations/exchange.h>

namespace ActiveFlux::internal
{
template <int dim>
double LocalFormula<dim>::operator()(const double time, const Position<dim> &x,
                                     const double first) const
{
  std::array<double, n_variables> variables = {time};
  std::copy(x.begin(), x.end(), &variables[1]);
  variables.back() = first;
  double value = 0.;
  try {
    value = formula.checked_value(variables.data());
  } catch (const InputError &error) {
    throw InputError(error.what(), parameter);
  }
  if (!(value >= 0.))
    throw InputError(
        text(value < 0. ? text("must not be negative, but is ", value) : "is not a number", " at ",
             describe(x), formula.uses(0) ? text(", t = ", time) : "",
             formula.uses(n_variables - 1) ? text(", ", name_of_first, " = ", first) : ""),
        parameter);
  return value;
}

template <int dim>
void LocalFormula<dim>::evaluate(const SourceFormulas::Lanes *variables,
                                 SourceFormulas::Lanes &values, const int n_used_lanes) const
{
  for (int lane = 0; lane < n_used_lanes; lane += n_lanes<Pack>)
    store_at(&values[lane], formula.value<Pack>(&variables[0][lane], max_lanes));
}

template struct LocalFormula<1>;
template struct LocalFormula<2>;
template struct LocalFormula<3>;
} // namespace ActiveFlux::internal
