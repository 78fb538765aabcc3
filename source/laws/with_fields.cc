#include <active_flux/laws/extended_law.h>
#include <active_flux/laws/parts.h>

#include <set>

namespace ActiveFlux
{
namespace internal
{
namespace
{
/// The fluid of a law that is to be replaced by one with given fields.
template <int dim>
FluidModel plain_fluid(const ConservationLaw<dim> &law, const bool is_water)
{
  const Abilities equation = law.abilities();
  if (!equation.fluid || (equation.fluid->kind == FluidModel::water) != is_water)
    throw InputError(is_water ? "only shallow-water has a bed"
                              : "only euler and isentropic-euler have a potential");
  if (equation.has_source || equation.n_tracers > 0 || equation.n_given_fields > 0)
    throw InputError("a bed or a potential must be added first, before tracers and sources");
  return *equation.fluid;
}

template <int dim>
double finite_value(const Laws::Profile<dim> &f, const Position<dim> &x, const std::string &name)
{
  const double value = f(x);
  if (!std::isfinite(value))
    throw InputError(text("is not finite at ", describe(x)), "Equation/" + name);
  return value;
}
} // namespace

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
  parts.values = std::move(values);
  parts.n_stored_fields = law->abilities().is_balanced ? n : 0;
  return std::make_shared<ExtendedLaw<dim>>(parts);
}
} // namespace internal

namespace Laws
{
using namespace internal;

template <int dim>
Pointer<dim> on_terrain(const Pointer<dim> &water, const Profile<dim> &bed,
                        const Profile<dim> &manning)
{
  [[maybe_unused]] const FluidModel fluid = plain_fluid(*water, true);
  const auto values = [=](const Position<dim> &x, double) {
    Components fields = {finite_value<dim>(bed, x, "Bed")};
    if (manning)
      fields.push_back(finite_value<dim>(manning, x, "Manning"));
    if (manning && fields[1] < 0.)
      throw InputError(text("must not be negative, but is ", fields[1], " at ", describe(x)),
                       "Equation/Manning");
    return fields;
  };
  if constexpr (dim < 3)
    return internal::with_fields<dim>(water_on_terrain<dim>(2. * fluid.K), {values},
                                      manning ? 2 : 1);
  throw InputError("water has a bed in 1D and 2D only");
}

template <int dim>
Pointer<dim> under_gravity(const Pointer<dim> &gas, const Profile<dim> &potential,
                           const Field<dim> &equilibrium)
{
  const FluidModel fluid = plain_fluid(*gas, false);
  const Pointer<dim> law = fluid.kind == FluidModel::ideal_gas
                               ? euler_under_gravity<dim>(fluid.gamma)
                               : isentropic_under_gravity<dim>(fluid.gamma, fluid.K);
  const auto values = [=](const Position<dim> &x, double) {
    Components fields = {finite_value<dim>(potential, x, "Potential")};
    if (!equilibrium)
      return fields;
    const Components w = equilibrium(x);
    const auto refuse = [](const std::string &why) {
      throw InputError(why, "Equation/Equilibrium");
    };
    if (static_cast<int>(w.size()) != gas->n_components())
      refuse(text("expected ", gas->n_components(), " primitive variables, but found ", w.size()));
    const Components q = gas->to_conserved(w);
    if (!gas->is_admissible(q))
      refuse(describe_fault<dim>(*gas, w, x));
    for (int c = 0; c < gas->n_components(); ++c)
      if (c == 0 || c > dim)
        fields.push_back(q[c]);
      else if (w[c] != 0.)
        refuse(text("must be at rest, but has ", describe_state(*gas, w), " at ", describe(x)));
    return fields;
  };
  return internal::with_fields<dim>(law, {values},
                                    equilibrium ? law->abilities().n_given_fields : 1);
}

template <int dim>
Pointer<dim> varying_advection(const TimeField<dim> &velocity, const bool is_steady)
{
  return with_fields<dim>(internal::varying_advection<dim>(), velocity, is_steady);
}

template <int dim>
Pointer<dim> with_fields(const Pointer<dim> &law, const TimeField<dim> &values,
                         const bool is_steady)
{
  if (law->abilities().n_given_fields == 0 || law->field_values() != nullptr)
    throw InputError("this equation has no given fields that lack their values");
  return internal::with_fields<dim>(law, {values, is_steady}, law->abilities().n_given_fields);
}

template <int dim>
Pointer<dim> with_tracers(const Pointer<dim> &fluid, const std::vector<std::string> &names)
{
  if (!fluid->abilities().fluid)
    throw InputError("only gases and shallow water carry tracers");
  auto parts = ExtendedLaw<dim>::parts_of(fluid);
  std::set<std::string> taken = {"t", "x", "y", "z", "time", "volume", "probe", "limited"};
  for (const Variables &variables : {fluid->conserved_variables(), fluid->primitive_variables()})
    for (const Component &component : components_of(variables, dim))
      taken.insert({component.name, component.variable.name});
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
  template Laws::Pointer<dim> Laws::on_terrain<dim>(const Pointer<dim> &, const Profile<dim> &,    \
                                                    const Profile<dim> &);                         \
  template Laws::Pointer<dim> Laws::under_gravity<dim>(const Pointer<dim> &, const Profile<dim> &, \
                                                       const Field<dim> &);                        \
  template Laws::Pointer<dim> Laws::varying_advection<dim>(const TimeField<dim> &, bool);          \
  template Laws::Pointer<dim> Laws::with_fields<dim>(const Pointer<dim> &, const TimeField<dim> &, \
                                                     bool);                                        \
  template Laws::Pointer<dim> Laws::with_tracers<dim>(const Pointer<dim> &,                        \
                                                      const std::vector<std::string> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
