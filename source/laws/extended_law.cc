#include <active_flux/base/exceptions.h>
#include <active_flux/laws/extended_law.h>
#include <active_flux/operators/kernel.h>
#include <active_flux/operators/tracers.h>

namespace ActiveFlux::internal
{
template <int dim>
auto ExtendedLaw<dim>::parts_of(const std::shared_ptr<const ConservationLaw<dim>> &law) -> Parts
{
  const auto *extended = dynamic_cast<const ExtendedLaw *>(law.get());
  return extended != nullptr ? extended->parts : Parts{law};
}

template <int dim>
ExtendedLaw<dim>::ExtendedLaw(Parts the_parts)
    : parts(std::move(the_parts)), core(*parts.core), first_tracer(core.n_components()),
      first_field(first_tracer + static_cast<int>(parts.tracers.size())),
      shows_sum(!core.model().name_of_sum.empty() && parts.values)
{
  const int n_fields =
      core.abilities().is_well_balanced ? parts.n_stored_fields : core.abilities().n_given_fields;
  if (first_field + n_fields > max_components)
    throw InputError(text("a state can have ", max_components, " components, but the equation has ",
                          first_tracer, ", with ", parts.tracers.size(), " tracers and ", n_fields,
                          " given fields"));
}

template <int dim>
Variables ExtendedLaw<dim>::extend(Variables variables, const std::string &tracer_suffix) const
{
  for (const std::string &name : parts.tracers)
    variables.push_back({name + tracer_suffix});
  const Variables fields = core.given_fields();
  variables.insert(variables.end(), fields.begin(), fields.begin() + parts.n_stored_fields);
  return variables;
}

template <int dim>
template <class Function>
void ExtendedLaw<dim>::extend(Components &head, const Components &whole, const Function &f) const
{
  head.resize(n_components());
  for (int c = first_tracer; c < n_components(); ++c)
    head[c] = c < first_field ? f(whole[c]) : whole[c];
}

template <int dim>
Variables ExtendedLaw<dim>::conserved_variables() const
{
  return extend(core.conserved_variables(), "_mass");
}

template <int dim>
Variables ExtendedLaw<dim>::primitive_variables() const
{
  Variables variables = extend(core.primitive_variables(), "");
  if (shows_sum)
    variables[variables.size() - parts.n_stored_fields].name = model().name_of_sum;
  return variables;
}

template <int dim>
Components ExtendedLaw<dim>::to_primitive(const Components &q) const
{
  Components w = core.to_primitive(q);
  extend(w, q, [&](double x) { return concentration(x, q[0]); });
  if (shows_sum)
    w[first_field] += q[0];
  return w;
}

template <int dim>
Components ExtendedLaw<dim>::to_conserved(const Components &w) const
{
  Components q = core.to_conserved(w);
  extend(q, w, [&](const double c) { return w[0] * c; });
  if (shows_sum)
    q[first_field] -= w[0];
  return q;
}

template <int dim>
bool ExtendedLaw<dim>::is_admissible(const Components &q) const
{
  return core.is_admissible(q) &&
         std::all_of(q.begin() + first_tracer, q.end(), [](double x) { return std::isfinite(x); });
}

template <int dim>
Components ExtendedLaw<dim>::flux(const Components &q, const int direction) const
{
  Components f = core.flux(q, direction);
  extend(f, q, [&](double x) { return f[0] * concentration(x, q[0]); });
  std::fill(f.begin() + first_field, f.end(), 0.);
  return f;
}

template <int dim>
Components ExtendedLaw<dim>::speeds(const Components &q, const int direction) const
{
  Components all = core.speeds(q, direction);
  all.resize(first_field, 0.5 * (all[0] + all[first_tracer - 1]));
  all.resize(n_components(), 0.);
  std::sort(all.begin(), all.end());
  return all;
}

template <int dim>
Abilities ExtendedLaw<dim>::abilities() const
{
  Abilities result = core.abilities();
  if (parts.has_forcing)
    result.has_forcing = result.has_source = result.has_mass_source = true;
  result.has_diffusion = !parts.diffusion.empty();
  result.n_tracers = first_field - first_tracer;
  result.n_stored_fields = parts.n_stored_fields;
  result.has_module_source = parts.exchange.coefficient ||
                             (model().has_source && model().has_source(parts.n_stored_fields));
  return result;
}

template <int dim>
std::shared_ptr<const ConservationLaw<dim>>
ExtendedLaw<dim>::with_source(std::shared_ptr<const SourceFormulas> source) const
{
  Parts other = parts;
  other.core = core.with_source(std::move(source));
  return std::make_shared<ExtendedLaw>(other);
}

template <int dim>
std::unique_ptr<Kernel<dim>> ExtendedLaw<dim>::make_kernel(const Scheme &scheme) const
{
  return core.make_kernel(scheme);
}

template <int dim>
const FieldValues<dim> *ExtendedLaw<dim>::field_values() const
{
  return parts.values ? &*parts.values : nullptr;
}

template <int dim>
const DiffusionLaw<dim> *ExtendedLaw<dim>::diffusion(const int array) const
{
  const auto found = parts.diffusion.find(array);
  return found == parts.diffusion.end() ? nullptr : &found->second;
}

template <int dim>
Components ExtendedLaw<dim>::background(const Components &fields) const
{
  Components q = core.background(fields);
  q.resize(first_field, 0.);
  for (const double field : fields)
    q.push_back(field);
  return q;
}

template <int dim>
Components ExtendedLaw<dim>::carried(const Components &q, const Components &fields,
                                     const Components &there) const
{
  Components result = core.carried(q, fields, there);
  extend(result, q, [&](const double x) {
    return result[0] == q[0] ? x : result[0] * concentration(x, q[0]);
  });
  std::copy(there.begin(), there.end(), result.begin() + first_field);
  return result;
}

template class ExtendedLaw<1>;
template class ExtendedLaw<2>;
template class ExtendedLaw<3>;
} // namespace ActiveFlux::internal
