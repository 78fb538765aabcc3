#include <active_flux/laws/catalogue.h>
#include <active_flux/laws/extended_law.h>
#include <active_flux/laws/load_kernel.h>
#include <active_flux/physics/gas/module.h>
#include <active_flux/physics/gravity/laws.h>
#include <active_flux/physics/gravity/module.h>

namespace ActiveFlux
{
namespace internal
{
namespace
{
/// Whether two laws have the same flux, in a state without any symmetry.
template <int dim>
bool has_same_flux(const ConservationLaw<dim> &a, const ConservationLaw<dim> &b)
{
  Components w;
  for (int c = 0; c < a.n_components(); ++c)
    w.push_back(1.3 + 0.4 * c);
  const Components q = a.to_conserved(w);
  bool is_same = true;
  for (int d = 0; d < dim; ++d)
    for (int c = 0; c < a.n_components(); ++c)
      is_same = is_same && std::abs(a.flux(q, d)[c] / b.flux(q, d)[c] - 1.) < 1e-12;
  return is_same;
}

/// The law that takes the place of a gas under gravity, still without its fields.
template <int dim>
Laws::Pointer<dim> gravity_variant(const ConservationLaw<dim> &gas)
{
  const auto *own = std::any_cast<OwnGas<dim>>(&gas.model().recipe);
  const auto *fluid = std::any_cast<FluidModel>(&gas.model().recipe);
  if (own == nullptr && (fluid == nullptr || fluid->kind == FluidModel::water))
    throw InputError("only euler and isentropic-euler have a potential, and a GasEquation of your "
                     "own that allows gravity and has no given fields");
  require_bare(gas, "a potential");
  if (own != nullptr)
    return own->under_gravity;
  Laws::Pointer<dim> law =
      fluid->kind == FluidModel::ideal_gas
          ? built_in("euler-under-gravity", UnderGravity(Euler<dim>(fluid->gamma)))
          : built_in("isentropic-under-gravity",
                     UnderGravity(IsentropicEuler<dim>(fluid->gamma, fluid->K)));
  const Abilities abilities = gas.abilities();
  if (abilities.has_source || abilities.has_product || abilities.n_given_fields > 0 ||
      !has_same_flux(*law, gas))
    throw InputError(
        "this gas differs from the built-in one that it derives from; for a potential, "
        "declare `static constexpr bool allows_gravity = true` in it");
  return law;
}

/// The conserved components of an equilibrium that a law under gravity stores.
template <int dim>
Components stored_part(const ConservationLaw<dim> &gas, const Components &w, const Position<dim> &x,
                       const int n_momenta)
{
  const auto refuse = [](const std::string &why) { throw InputError(why, "Equation/Equilibrium"); };
  if (static_cast<int>(w.size()) != gas.n_components())
    refuse(text("expected ", gas.n_components(), " primitive variables, but found ", w.size()));
  const Components q = gas.to_conserved(w);
  if (!gas.is_admissible(q))
    refuse(describe_fault<dim>(gas, w, x));
  Components stored;
  for (int c = 0; c < gas.n_components(); ++c)
    if (c == 0 || c > n_momenta)
      stored.push_back(q[c]);
    else if (q[c] != 0.)
      refuse(text("must be at rest, but has ", describe_state(gas, w), " at ", describe(x)));
  return stored;
}

template <int dim>
void add_gravity(NamedLaw<dim> &named, const EquationInput &input)
{
  const Laws::Profile<dim> potential = input.profile<dim>("Potential");
  named.default_data = input.text_of("Equilibrium");
  if (!potential && !named.default_data.empty())
    throw InputError("needs the Potential in which it is at rest", "Equation/Equilibrium");
  if (!potential)
    return;
  const Field<dim> equilibrium = input.field<dim>("Equilibrium");
  named.law = blaming("Equation/Potential",
                      [&] { return Laws::under_gravity<dim>(named.law, potential, equilibrium); });
}
} // namespace

template <int dim>
Physics<dim> gravity_physics()
{
  Physics<dim> physics;
  physics.declare_parameters = [](ParameterTable &table) {
    table.add_text({"Equation/Potential", "",
                    "For gases: gravity is minus the gradient of this formula in x, y and z."});
    table.add_text({"Equation/Equilibrium", "",
                    "The primitive variables of a gas at rest in that potential. The scheme keeps "
                    "this state exactly."});
  };
  physics.extend = add_gravity<dim>;
  return physics;
}
} // namespace internal

template <int dim>
Laws::Pointer<dim> Laws::under_gravity(const Pointer<dim> &gas, const Profile<dim> &potential,
                                       const Field<dim> &equilibrium)
{
  if (const auto *viscous = gas->diffusion(0);
      viscous != nullptr && gas->abilities().n_tracers == 0 && gas->field_values() == nullptr)
    return internal::with_diffusion<dim>(
        under_gravity<dim>(internal::ExtendedLaw<dim>::parts_of(gas).core, potential, equilibrium),
        0, *viscous);
  const Pointer<dim> law = internal::gravity_variant(*gas);
  const int n_fields = law->abilities().n_given_fields;
  internal::FieldValues<dim> values;
  values.parameters.assign(n_fields, "Equation/Equilibrium");
  values.parameters[0] = "Equation/Potential";
  values.at = [=](const Position<dim> &x, double) {
    Components fields = {potential ? internal::finite_value<dim>(potential, x, "Potential") : 0.};
    if (equilibrium)
      for (const double value :
           internal::stored_part<dim>(*gas, equilibrium(x), x, 1 + gas->n_components() - n_fields))
        fields.push_back(value);
    return fields;
  };
  return internal::with_fields<dim>(law, values, equilibrium ? n_fields : 1);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template internal::Physics<dim> internal::gravity_physics<dim>();                                \
  template Laws::Pointer<dim> Laws::under_gravity<dim>(const Pointer<dim> &, const Profile<dim> &, \
                                                       const Field<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
