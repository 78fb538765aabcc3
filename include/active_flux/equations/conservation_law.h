#pragma once

#include <active_flux/base/array.h>
#include <active_flux/equations/subsonic.h>
#include <active_flux/equations/variables.h>

#include <memory>

namespace ActiveFlux
{
struct Scheme;

namespace internal
{
template <int dim>
class Kernel;

class SourceFormulas;

/// What decides which schemes an equation can use.
struct Abilities
{
  int dimension;
  bool is_scalar_law;
  bool has_characteristic_variables;
  bool has_eigenvectors;
  bool has_source;
  bool has_pressure = false;
  int n_vectors = 0;
  std::optional<FluidModel> fluid = {};

  int n_given_fields = 0;
  bool flux_takes_fields = false;
  bool is_balanced = false; ///< See equations/given_fields.h.
  bool has_shores = false, has_energy = false;

  /// A state holds the unknowns of the equation, then the tracers, then the stored fields. Those
  /// are the first given fields of a balanced law, whose others are zero.
  int n_tracers = 0, n_stored_fields = 0;

  bool has_mass_source = false; ///< Whether a source may change the first component.
  bool source_takes_position = false, source_takes_time = false;

  bool has_friction() const { return has_shores && n_stored_fields > 1; }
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
  virtual double static_pressure(const Components &conserved) const = 0; ///< Zero without one.
  virtual std::shared_ptr<const ConservationLaw>
      with_source(std::shared_ptr<const internal::SourceFormulas>) const = 0;
  virtual std::unique_ptr<internal::Kernel<dim>> make_kernel(const Scheme &resolved) const = 0;
  virtual Variables given_fields() const = 0;

  /// The equation without its tracers and the values of its fields.
  virtual const ConservationLaw &bare() const { return *this; }
  virtual const internal::FieldValues<dim> *field_values() const { return nullptr; }

  /// These are the functions of a balanced law, for all of its components.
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

/// What the first component of data for water on terrain is.
enum class WaterLevel
{
  depth,
  surface
};

/// The whole conserved state at a position, from the primitive unknowns. If these have the water's
/// surface, it is replaced by the depth.
template <int dim>
Components state_at(const ConservationLaw<dim> &law, Components &primitive, const Position<dim> &x,
                    WaterLevel level = WaterLevel::depth);

/// The variables that have a value: "density = 1, velocity_x = 0, pressure = -0.1".
template <int dim>
std::string describe_state(const ConservationLaw<dim> &law, const Components &primitive);

/// Why a state is not admissible, where it is, and its values: "pressure is not positive at
/// x = 0.5 (density = 1, velocity_x = 0, pressure = -0.1)".
template <int dim>
std::string describe_fault(const ConservationLaw<dim> &law, const Components &primitive,
                           const Position<dim> &x);

/// At a jump, a parabola can leave the admissible states, where no velocity or pressure is
/// defined. A picture then shows a state nearer to the average.
template <int dim>
Components drawn_in(const ConservationLaw<dim> &law, Components q, const Components &average)
{
  for (int halvings = 0; !law.is_admissible(q); ++halvings) {
    if (halvings == 8)
      return average;
    for (std::size_t c = 0; c < q.size(); ++c)
      q[c] = 0.5 * (q[c] + average[c]);
  }
  return q;
}

/// Throws an InputError unless the variables have `n_components` components in `dim` dimensions.
void check_variables(const std::string &function, const Variables &variables, int dim,
                     int n_components);

/// A position in words, such as "x = 0.5, y = 1".
template <std::size_t dim>
std::string describe(const std::array<double, dim> &x);
} // namespace internal
} // namespace ActiveFlux
