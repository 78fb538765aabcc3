#pragma once

#include <active_flux/base/array.h>
#include <active_flux/equations/diffusion_law.h>
#include <active_flux/equations/variables.h>

#include <memory>

namespace ActiveFlux
{
struct Scheme;

namespace internal
{
template <int dim>
class Kernel;

template <int dim>
struct Model;

class SourceFormulas;

template <int dim>
struct Exchange;

/// What decides which schemes an equation can use.
struct Abilities
{
  int dimension = 0;
  bool has_characteristic_variables = false;
  bool has_straight_characteristics = false;
  bool has_eigenvectors = false;
  bool has_product = false; ///< A non-conservative one.
  bool has_pressure = false;

  /// Whether transport keeps the solution within the range of its data.
  bool has_maximum_principle = false;

  /// Whether the first components are a density and its flux.
  bool carries_tracers = false;

  int n_given_fields = 0;
  bool flux_takes_fields = false;

  /// Whether the scheme keeps states at rest that vary with the given fields; see
  /// numerics/module.h.
  bool is_well_balanced = false;

  /// A state holds the unknowns of the equation, then the tracers, then the stored fields. Those
  /// are the first given fields of a well-balanced law, whose others are zero.
  int n_tracers = 0, n_stored_fields = 0;

  bool has_diffusion = false; ///< Of the equation or of a tracer.

  bool has_source = false;
  bool has_formula_source = false; ///< Whether formulas give a part of it.
  bool has_forcing = false;        ///< Whether values at the nodes give a part of it.
  bool has_mass_source = false;    ///< Whether a source may change the first component.
  bool source_takes_position = false, source_takes_time = false;

  /// Whether the physics module adds a further source, which is not limited by error control.
  bool has_module_source = false;

  /// Whether the solution stays within the range of its data, in planar or radial geometry.
  bool keeps_range(const bool is_radial) const
  {
    return has_maximum_principle && !has_source && !is_radial;
  }
};

/// The values of the given fields of a law.
template <int dim>
struct FieldValues
{
  TimeField<dim> at;
  bool is_steady = true;

  /// If this is set, it does the same quicker for `n` positions, and puts them into slots 0 to n
  /// - 1.
  std::function<void(const Position<dim> *, int n, double time, const Array &)> in_bulk = {};

  /// For each field, the parameter that an error names.
  std::vector<std::string> parameters = {};

  bool are_surveyed = false; ///< Whether they come from a file, and so have few true digits.
};
} // namespace internal

/// An equation as steppers and simulations see it, whatever its type. `make_law` creates one;
/// it is not meant to be derived from.
template <int dim>
class ConservationLaw
{
public:
  virtual ~ConservationLaw() = default;

  virtual int n_components() const = 0;
  virtual Variables conserved_variables() const = 0;
  virtual Variables primitive_variables() const = 0;

  virtual Components to_primitive(const Components &conserved) const = 0;
  virtual Components to_conserved(const Components &primitive) const = 0;

  /// Whether a conserved state is finite and admissible.
  virtual bool is_admissible(const Components &conserved) const = 0;

  /// The flux and the ascending wave speeds along a coordinate axis.
  virtual Components flux(const Components &conserved, int direction) const = 0;
  virtual Components speeds(const Components &conserved, int direction) const = 0;

  // The rest is for the library's own use.
  virtual internal::Abilities abilities() const = 0;
  virtual const internal::Model<dim> &model() const = 0;
  virtual double static_pressure(const Components &conserved) const = 0; ///< Zero without one.
  virtual std::shared_ptr<const ConservationLaw>
      with_source(std::shared_ptr<const internal::SourceFormulas>) const = 0;
  virtual std::unique_ptr<internal::Kernel<dim>> make_kernel(const Scheme &resolved) const = 0;
  virtual Variables given_fields() const = 0;

  /// The equation without its tracers and the values of its fields.
  virtual const ConservationLaw &bare() const { return *this; }
  virtual const internal::FieldValues<dim> *field_values() const { return nullptr; }
  virtual const internal::Exchange<dim> *exchange() const { return nullptr; }
  virtual const internal::SourceFormulas *source_formulas() const { return nullptr; }

  /// That of the equation for 0, and of the tracers from 1 on. Null where there is none.
  virtual const internal::DiffusionLaw<dim> *diffusion(int /*array*/) const { return nullptr; }

  /// These are the functions of a well-balanced law, for all of its components.
  virtual Components background(const Components &fields) const = 0;
  virtual Components carried(const Components &conserved, const Components &fields,
                             const Components &there) const = 0;

  /// The source of the bare equation at `max_lanes` places, which is the stride of both arrays.
  /// `places` holds their coordinates, then their states, and then their given fields.
  virtual void source(const double *places, double time, double *rates) const = 0;
};

namespace internal
{
/// How many components of a state change with the time.
template <int dim>
int n_unknowns(const ConservationLaw<dim> &law)
{
  return law.n_components() - law.abilities().n_stored_fields;
}

/// The first `n_unknowns` components of the conserved or the primitive variables.
template <int dim>
std::vector<Component> unknowns_among(const Variables &variables, const ConservationLaw<dim> &law)
{
  std::vector<Component> components = components_of(variables, dim);
  components.resize(n_unknowns(law));
  return components;
}

/// The stored fields in a state.
template <int dim>
Components fields_in(const ConservationLaw<dim> &law, const Components &q)
{
  return {q.begin() + n_unknowns(law), q.end()};
}

/// Turns data that are given in other variables into the primitive unknowns. It knows the stored
/// fields at their position.
using DataRule = std::function<void(Components &data, const Components &fields)>;

/// The whole conserved state at a position, from the primitive unknowns. The `rule`, unless it is
/// empty, is applied to them first.
template <int dim>
Components state_at(const ConservationLaw<dim> &law, Components &primitive, const Position<dim> &x,
                    const DataRule &rule = {});

/// The variables that have a value: "density = 1, velocity_x = 0, pressure = -0.1".
template <int dim>
std::string describe_state(const ConservationLaw<dim> &law, const Components &primitive);

/// Why a state is not admissible, where it is, and its values: "pressure is not positive at
/// x = 0.5 (density = 1, velocity_x = 0, pressure = -0.1)".
template <int dim>
std::string describe_fault(const ConservationLaw<dim> &law, const Components &primitive,
                           const Position<dim> &x);

/// At a jump, a parabola can leave the admissible states, where no velocity or pressure is
/// defined. This halves the deviations of some states from their average until all are admissible.
template <int dim>
void draw_in(const ConservationLaw<dim> &law, Components *first, Components *last,
             const Components &average)
{
  constexpr int most_halvings = 8;
  const auto is_admissible = [&](const Components &q) { return law.is_admissible(q); };
  for (int halvings = 0; halvings <= most_halvings && !std::all_of(first, last, is_admissible);
       ++halvings)
    for (Components *q = first; q != last; ++q)
      for (std::size_t c = 0; c < q->size(); ++c)
        (*q)[c] = halvings < most_halvings ? 0.5 * ((*q)[c] + average[c]) : average[c];
}

/// The same for one state, as a picture shows it.
template <int dim>
Components drawn_in(const ConservationLaw<dim> &law, Components q, const Components &average)
{
  draw_in(law, &q, &q + 1, average);
  return q;
}

/// A position in words, such as "x = 0.5, y = 1".
template <std::size_t dim>
std::string describe(const std::array<double, dim> &x);
} // namespace internal
} // namespace ActiveFlux
