#include <active_flux/base/exceptions.h>
#include <active_flux/equations/variables.h>

#include <algorithm>

namespace ActiveFlux::internal
{
namespace
{
bool is_vector(const Variable &variable)
{
  return variable.kind == Variable::vector || variable.kind == Variable::vector_3d;
}
} // namespace

std::vector<Component> components_of(const Variables &variables, const int dim)
{
  std::vector<Component> result;
  for (const Variable &variable : variables)
    if (is_vector(variable)) {
      const int length = variable.kind == Variable::vector ? dim : 3;
      for (int d = 0; d < length; ++d)
        result.push_back({variable.name + '_' + "xyz"[d], variable, d, length});
    } else {
      result.push_back({variable.name, variable, -1});
    }
  return result;
}

std::set<std::string> reserved_names(const Variables &conserved, const Variables &primitive,
                                     const int dim)
{
  std::set<std::string> names = {"t", "x", "y", "z", "time", "volume", "probe", "limited"};
  for (const Variables &variables : {conserved, primitive})
    for (const Component &component : components_of(variables, dim))
      names.insert({component.name, component.variable.name});
  return names;
}

int first_vector_component(const Variables &variables)
{
  const auto first = std::find_if(variables.begin(), variables.end(), is_vector);
  return first == variables.end() ? -1 : static_cast<int>(first - variables.begin());
}

bool is_vector_component(const Variables &variables, const int dim, const int c)
{
  return components_of(variables, dim)[c].direction >= 0;
}

void check_variables(const std::string &function, const Variables &variables, const int dim,
                     const int n_components)
{
  const std::vector<Component> components = components_of(variables, dim);
  if (static_cast<int>(components.size()) == n_components)
    return;
  std::string names;
  for (const Component &component : components)
    names += (names.empty() ? "" : ", ") + component.name;
  throw InputError(text("the equation has ", n_components, " components, but ", function,
                        "() names ", components.size(), " (", names,
                        "); name each, where a Variable::vector counts ", dim));
}
} // namespace ActiveFlux::internal
