#include <active_flux/base/exceptions.h>
#include <active_flux/equations/model.h>
#include <active_flux/input/text.h>
#include <active_flux/solver/output_columns.h>

namespace ActiveFlux::internal
{
namespace
{
template <class List>
auto find_named(const List &list, const std::string &name)
{
  return std::find_if(list.begin(), list.end(),
                      [&](const auto &item) { return item.name == name; });
}
} // namespace

template <int dim>
DerivedVariables<dim> known_variables(const ConservationLaw<dim> &law,
                                      const DerivedVariables<dim> &defined)
{
  DerivedVariables<dim> known;
  const auto add_if_new = [&](const std::string &name, const auto &of_state) {
    if (find_named(known, name) == known.end())
      known.push_back(
          {name, [=](const Position<dim> &, double, const Components &q) { return of_state(q); },
           false});
  };
  const std::vector<Component> conserved = components_of(law.conserved_variables(), dim);
  const std::vector<Component> primitive = components_of(law.primitive_variables(), dim);
  for (int c = 0; c < law.n_components(); ++c)
    add_if_new(conserved[c].name, [c](const Components &q) { return q[c]; });
  for (int c = 0; c < law.n_components(); ++c)
    add_if_new(primitive[c].name,
               [&law, c](const Components &q) { return law.to_primitive(q)[c]; });
  known.insert(known.end(), defined.begin(), defined.end());
  for (const auto &[name, of_state] : law.model().variables)
    add_if_new(name, of_state);
  if (const DiffusionLaw<dim> *viscous = law.diffusion(0);
      viscous != nullptr && viscous->temperature)
    add_if_new("temperature", viscous->temperature);
  return known;
}

template <int dim>
std::size_t find_variable(const std::string &name, const DerivedVariables<dim> &known,
                          const std::string &parameter)
{
  if (const auto found = find_named(known, name); found != known.end())
    return found - known.begin();
  std::vector<std::string> names(known.size());
  std::transform(known.begin(), known.end(), names.begin(),
                 [](const DerivedVariable<dim> &variable) { return variable.name; });
  throw InputError("unknown variable '" + name + "'; " + suggestion(name, names), parameter);
}

template <int dim>
void require_free_name(const std::string &name, const ConservationLaw<dim> &law,
                       const DerivedVariables<dim> &defined)
{
  const auto taken = reserved_names(law.conserved_variables(), law.primitive_variables(), dim);
  if (taken.count(name) > 0 || find_named(defined, name) != defined.end())
    throw InputError("the name '" + name + "' is in use already");
}

template <int dim>
OutputColumns<dim>::OutputColumns(const ConservationLaw<dim> &law,
                                  const DerivedVariables<dim> &defined,
                                  const std::vector<std::string> &names)
    : of_state(law), components(of_state.components)
{
  const DerivedVariables<dim> known = known_variables(law, defined);
  for (const std::string &name : names)
    if (find_named(components, name) == components.end()) {
      further.push_back(known[find_variable(name, known, "Output/Variables")]);
      components.push_back({name, {name}, -1});
    }
}

template <int dim>
void OutputColumns<dim>::write(const Position<dim> &x, const double time,
                               const Components &conserved, double *row) const
{
  of_state.write(conserved, row);
  row += of_state.components.size();
  for (const DerivedVariable<dim> &variable : further)
    *row++ = variable.value(x, time, conserved);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template DerivedVariables<dim> known_variables(const ConservationLaw<dim> &,                     \
                                                 const DerivedVariables<dim> &);                   \
  template std::size_t find_variable(const std::string &, const DerivedVariables<dim> &,           \
                                     const std::string &);                                         \
  template void require_free_name(const std::string &, const ConservationLaw<dim> &,               \
                                  const DerivedVariables<dim> &);                                  \
  template class OutputColumns<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
