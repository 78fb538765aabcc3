#include <active_flux/base/exceptions.h>
#include <active_flux/laws/extended_law.h>
#include <active_flux/laws/laws.h>

#include <set>

namespace ActiveFlux
{
namespace internal
{
template <int dim>
void require_bare(const ConservationLaw<dim> &law, const std::string &what)
{
  if (&law != &law.bare() || law.abilities().has_formula_source)
    throw InputError(what + " must be added first, before tracers and sources");
}

template <int dim>
double finite_value(const Laws::Profile<dim> &f, const Position<dim> &x, const std::string &name)
{
  const double value = f(x);
  if (!std::isfinite(value))
    throw InputError(text("is not finite at ", describe(x)), "Equation/" + name);
  return value;
}

template <int dim>
Laws::Pointer<dim> with_fields(const Laws::Pointer<dim> &law, FieldValues<dim> values, const int n)
{
  auto parts = ExtendedLaw<dim>::parts_of(law);
  values.at = [at = values.at, n](const Position<dim> &x, const double t) {
    const Components fields = at(x, t);
    if (static_cast<int>(fields.size()) != n)
      throw InputError(text("the equation has ", n, " given fields, but gets ", fields.size()));
    return fields;
  };
  values.parameters.resize(n, "Equation/Fields");
  parts.values = std::move(values);
  parts.n_stored_fields = law->abilities().is_well_balanced ? n : 0;
  return std::make_shared<ExtendedLaw<dim>>(parts);
}
} // namespace internal

namespace Laws
{
using namespace internal;

template <int dim>
Pointer<dim> with_fields(const Pointer<dim> &law, const TimeField<dim> &values,
                         const bool is_steady)
{
  if (law->abilities().n_given_fields == 0 || law->field_values() != nullptr)
    throw InputError("this equation has no given fields that lack their values");
  const int n = law->abilities().n_given_fields;
  const TimeField<dim> zeros = [n](const Position<dim> &, double) { return Components(n, 0.); };
  return internal::with_fields<dim>(law, {values ? values : zeros, is_steady || !values}, n);
}

template <int dim>
Pointer<dim> with_tracers(const Pointer<dim> &fluid, const std::vector<std::string> &names)
{
  if (!fluid->abilities().carries_tracers)
    throw InputError(
        "only gases and shallow water carry tracers; a gas of your own derives from GasEquation");
  auto parts = ExtendedLaw<dim>::parts_of(fluid);
  std::set<std::string> taken =
      reserved_names(fluid->conserved_variables(), fluid->primitive_variables(), dim);
  for (const std::string &name : names) {
    const auto is_letter = [](const unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    if (name.empty() || std::isdigit(static_cast<unsigned char>(name[0])) != 0 ||
        !std::all_of(name.begin(), name.end(), is_letter))
      throw InputError("'" + name +
                       "' is no name for a tracer; use letters, digits and underscores");
    if (!taken.insert(name).second || !taken.insert(name + "_mass").second)
      throw InputError("the name '" + name + "' is in use already");
    parts.tracers.push_back(name);
  }
  return std::make_shared<ExtendedLaw<dim>>(parts);
}
} // namespace Laws

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Laws::Pointer<dim> internal::with_fields<dim>(const Laws::Pointer<dim> &,               \
                                                         internal::FieldValues<dim>, int);         \
  template double internal::finite_value<dim>(const Laws::Profile<dim> &, const Position<dim> &,   \
                                              const std::string &);                                \
  template void internal::require_bare(const ConservationLaw<dim> &, const std::string &);         \
  template Laws::Pointer<dim> Laws::with_fields<dim>(const Pointer<dim> &, const TimeField<dim> &, \
                                                     bool);                                        \
  template Laws::Pointer<dim> Laws::with_tracers<dim>(const Pointer<dim> &,                        \
                                                      const std::vector<std::string> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE

} // namespace ActiveFlux
