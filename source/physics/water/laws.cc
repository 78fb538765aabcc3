#include <active_flux/laws/catalogue.h>
#include <active_flux/laws/extended_law.h>
#include <active_flux/laws/load_kernel.h>
#include <active_flux/physics/water/exchange.h>
#include <active_flux/physics/water/laws.h>
#include <active_flux/physics/water/module.h>
#include <active_flux/physics/water/terrain.h>

namespace ActiveFlux
{
namespace internal
{
namespace
{
/// The ground is dry where the surface lies below the bed.
void surface_to_depth(Components &data, const Components &fields)
{
  if (fields.size() > 0)
    data[0] -= fields[0];
  if (data[0] < 0.)
    data[0] = 0.;
}

/// Only the tracers count on a `discharge` side, and a dry state could not hold them.
void make_wet(Components &data, const Components & /*fields*/)
{
  data[0] = 1.;
}

template <int dim>
void add_terrain(NamedLaw<dim> &named, const EquationInput &input)
{
  const Laws::Profile<dim> bed = input.profile<dim>("Bed");
  const auto in_depth = manning_in_depth<dim>(input);
  const Laws::Profile<dim> manning = in_depth ? nullptr : input.profile<dim>("Manning");
  if (bed || manning || in_depth)
    named.law = blaming(bed ? "Equation/Bed" : "Equation/Manning", [&] {
      const auto flat = [](const Position<dim> &) { return 0.; };
      return Laws::on_terrain<dim>(named.law, bed ? bed : flat, manning);
    });
  if (bed && Formula(input.text_of("Bed"), input.constants, time_and_position(dim)).reads_data()) {
    auto parts = ExtendedLaw<dim>::parts_of(named.law);
    parts.values->are_surveyed = true;
    named.law = std::make_shared<ExtendedLaw<dim>>(parts);
  }
  named.law = with_water_exchange<dim>(named.law, input, in_depth);
  const std::string path = "Equation/Water given as";
  if (!is_water(*named.law)) {
    if (input.table.get(path) == "surface")
      throw InputError("only shallow-water has a surface", path);
    return;
  }
  named.discharge_rule = make_wet;
  if (input.text_of("Water given as") == "surface")
    named.data_rule = surface_to_depth;
}

void declare_water_parameters(ParameterTable &table)
{
  table.add_number({"Equation/Gravity", "9.81", "For shallow-water."}, ParameterTable::Bound::above,
                   0.);
  table.add_text({"Equation/Bed", "",
                  "For shallow-water: the height of the ground, in x and y. Other expressions then "
                  "know `bed`."});
  table.add_selection({"Equation/Water given as", "depth",
                       "For shallow-water: what the first variable is in the initial, boundary and "
                       "exact data. The ground is dry where the surface lies below the bed."},
                      {"depth", "surface"});
  table.add_text(
      {"Equation/Manning", "",
       "For shallow-water: the coefficient of friction, as a number or in x, y and `depth`."});
  table.add_text({"Equation/Inflows", "",
                  "For shallow-water: positions with their discharges in t, such as `200, 150: 2; "
                  "40, 60: river(t)`. A negative one takes water out, as long as there is any."});
  table.add_text({"Equation/Infiltration", "",
                  "For shallow-water: the depth per time that soaks into the ground where that is "
                  "wet, in x, y, t and `depth`."});
}
} // namespace

template <int dim>
Physics<dim> water_physics()
{
  Physics<dim> physics;
  physics.declare_parameters = declare_water_parameters;
  physics.equations = {{"shallow-water", [](const EquationInput &input) {
                          const double gravity = input.number("Gravity");
                          return NamedLaw<dim>{Laws::shallow_water<dim>(gravity),
                                               isentropic_riemann_solver(2., gravity / 2.)};
                        }}};
  physics.extend = add_terrain<dim>;
  physics.define_names = [](const ParameterTable &table, Constants &constants) {
    if (const std::string bed = table.get("Equation/Bed"); !bed.empty())
      blaming("Equation/Bed", [&] { constants.define("bed", bed, dim); });
  };
  return physics;
}
} // namespace internal

template <int dim>
Laws::Pointer<dim> Laws::shallow_water(const double gravity)
{
  return internal::built_in("shallow-water", ShallowWater<dim>(gravity));
}

template <int dim>
Laws::Pointer<dim> Laws::on_terrain(const Pointer<dim> &water, const Profile<dim> &bed,
                                    const Profile<dim> &manning)
{
  using namespace internal;
  if (!is_water(*water))
    throw InputError("only shallow-water has a bed");
  require_bare(*water, "a bed");
  if (water->abilities().has_source)
    throw InputError("water with a source of its own can have no bed; use Laws::with_source");
  [[maybe_unused]] const double gravity = 2. * std::any_cast<FluidModel>(water->model().recipe).K;
  FieldValues<dim> values;
  values.parameters = {"Equation/Bed", "Equation/Manning"};
  values.at = [=](const Position<dim> &x, double) {
    Components fields = {finite_value<dim>(bed, x, "Bed")};
    if (manning)
      fields.push_back(finite_value<dim>(manning, x, "Manning"));
    if (manning && fields[1] < 0.)
      throw InputError(text("must not be negative, but is ", fields[1], " at ", describe(x)),
                       "Equation/Manning");
    return fields;
  };
  if constexpr (dim < 3)
    return internal::with_fields<dim>(built_in("water-on-terrain", WaterOnTerrain<dim>(gravity)),
                                      values, manning ? 2 : 1);
  throw InputError("water has a bed in 1D and 2D only");
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template internal::Physics<dim> internal::water_physics<dim>();                                  \
  template Laws::Pointer<dim> Laws::shallow_water<dim>(double);                                    \
  template Laws::Pointer<dim> Laws::on_terrain<dim>(const Pointer<dim> &, const Profile<dim> &,    \
                                                    const Profile<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
