#include <active_flux/equations/formula.h>
#include <active_flux/input/parameter_table.h>
#include <active_flux/simulation/variable_formulas.h>

#include <boost/algorithm/string/erase.hpp>
#include <boost/container/small_vector.hpp>

namespace ActiveFlux::internal
{
template <int dim>
DerivedVariable<dim>
VariableFormulas<dim>::read(const std::string &name, const std::string &formula,
                            const std::string &parameter, const int stream) const
{
  const Columns<dim> columns(law);
  std::vector<std::string> names = columns.formula_variables();
  const auto first_further = static_cast<int>(names.size());

  // A constant hides a built-in variable, so that new ones do not change the meaning of a formula.
  DerivedVariables<dim> further = known_variables(law, defined);
  further.erase(further.begin(), further.begin() + columns.components.size());
  further.erase(std::remove_if(further.begin() + defined.size(), further.end(),
                               [&](const auto &other) { return constants.count(other.name) > 0; }),
                further.end());
  for (const DerivedVariable<dim> &variable : further)
    names.push_back(variable.name);
  const Formula compiled(formula, constants, names, stream);

  DerivedVariable<dim> result = {name, {}, compiled.uses(0), boost::erase_all_copy(formula, " ")};
  bool uses_primitive = false;
  for (int v = 1 + dim + law.n_components(); v < first_further; ++v)
    uses_primitive = uses_primitive || compiled.uses(v);
  std::vector<std::pair<int, decltype(result.value)>> used;
  for (int v = first_further; v < static_cast<int>(names.size()); ++v)
    if (const DerivedVariable<dim> &variable = further[v - first_further]; compiled.uses(v)) {
      used.emplace_back(v, variable.value);
      result.depends_on_time = result.depends_on_time || variable.depends_on_time;
      if (!variable.definition.empty())
        result.definition += ", " + variable.name + ": " + variable.definition;
    }

  result.value = [=, n = names.size()](const Position<dim> &x, const double t,
                                       const Components &q) {
    boost::container::small_vector<double, 64> arguments(n, boost::container::default_init);
    arguments[0] = t;
    double *const state = std::copy(x.begin(), x.end(), &arguments[1]);
    if (uses_primitive)
      columns.write(q, state);
    else
      std::copy(q.begin(), q.end(), state);
    for (const auto &[v, value] : used)
      arguments[v] = value(x, t, q);
    return blaming(parameter, [&] { return compiled.checked_value(arguments.data()); });
  };
  return result;
}

template class VariableFormulas<1>;
template class VariableFormulas<2>;
template class VariableFormulas<3>;
} // namespace ActiveFlux::internal
