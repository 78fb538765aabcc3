#pragma once

#include <active_flux/equations/given_fields.h>
#include <active_flux/grids/grid.h>
#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// The given fields of a law, as the loops over one kind of grid read them.
template <class Law, class Grid, class Number = typename Grid::Number,
          bool = (Law::n_given_fields > 0)>
struct Given
{
  using Arrays = typename Grid::template StatesOf<Law::n_given_fields, Number>;

  explicit Given(const GivenArrays &arrays)
      : values(arrays.values), centres(arrays.centres), shore(arrays.shore),
        near_shore(arrays.near_shore), crossing_speeds(arrays.crossing_speeds)
  {}

  template <class Place>
  auto operator[](const Place &p) const
  {
    return values[p];
  }

  template <class Place>
  auto at_centre(const Place &cell) const
  {
    return centres[cell];
  }

  /// What the fluxes through a face see. The first-order flux of a scalar must carry as much of a
  /// constant as the other does, or it would not keep the bounds.
  template <class Face>
  auto at_face(const Face &face) const
  {
    if constexpr (Law::is_scalar_law)
      return crossing_speeds[face.place] * face.normal;
    else
      return values[face.place];
  }

  /// Whether a cell is shallow.
  template <class Place>
  Mask<Number> is_shallow([[maybe_unused]] const Place &cell) const
  {
    if constexpr (has_shores<Law>)
      return shore[cell] > Number(0.);
    else
      return Mask<Number>(false);
  }

  /// The nodes of stencils hold the fields behind the state.
  template <class States>
  auto beside_points(const States &states) const
  {
    return Joined<States, Arrays>{states, values};
  }

  template <class States>
  auto beside_centres(const States &states) const
  {
    return Joined<States, Arrays>{states, centres};
  }

  Arrays values, centres;
  typename Grid::Numbers shore, near_shore, crossing_speeds;
};

template <class Law, class Grid, class Number>
struct Given<Law, Grid, Number, false>
{
  explicit Given(const GivenArrays & /*arrays*/) {}

  template <class Place>
  NoFields operator[](const Place & /*p*/) const
  {
    return {};
  }

  template <class Place>
  NoFields at_centre(const Place & /*cell*/) const
  {
    return {};
  }

  template <class Face>
  NoFields at_face(const Face & /*face*/) const
  {
    return {};
  }

  template <class Place>
  Mask<Number> is_shallow(const Place & /*cell*/) const
  {
    return Mask<Number>(false);
  }

  template <class States>
  States beside_points(const States &states) const
  {
    return states;
  }

  template <class States>
  States beside_centres(const States &states) const
  {
    return states;
  }
};

/// The flux in the state `q` with the fields `a`, as it counts around a place with the state `q0`
/// and the fields `a0`. A balanced law leaves out the pressure that holds `q0` at rest, and adds
/// the potential energy. At that place, the divergence of this is that of the flux less the force.
template <class Law, class State, class Fields>
auto flux_around(const Law &law, [[maybe_unused]] const State &q0,
                 [[maybe_unused]] const Fields &a0, State q, const Fields &a)
{
  // Continued beyond an open side, the bed can rise out of the water. Such a node counts as dry.
  if constexpr (has_shores<Law>)
    q = select(q[0] < typename State::value_type(0.), State::zero(), q);
  auto flux = law_at(law, a).flux(q);
  if constexpr (is_balanced<Law>)
    unroll<Law::dimension>([&](const int d) {
      flux[d][1 + d] -= law.rest_pressure(q0, a0, a);
      if constexpr (has_energy<Law>)
        flux[d][Law::dimension + 1] += flux[d][0] * (law.potential(a) - law.potential(a0));
    });
  return flux;
}

/// A stencil whose nodes hold states and fields, seen as one of states alone. Those of a balanced
/// law are levelled: they lack the change that a state at rest would have from here to there.
template <class Law, class Stencil>
class Levelled
{
  static constexpr int n = Law::n_components;
  using Node = std::decay_t<decltype(Stencil::value)>;
  using Number = typename Node::value_type;
  using State = Values<n, Number>;

public:
  Levelled(const Law &law, const Stencil &stencil)
      : value(stencil.value.template part<n>(0)), fields(fields_of(stencil.value)), law(law),
        stencil(stencil)
  {}

  const State value;
  const FieldsOf<Law, Number> fields;

  /// `flux_around` this place, at a node.
  auto flux(const Node &node) const
  {
    return flux_around(law, value, fields, node.template part<n>(0), fields_of(node));
  }

  template <class Flux>
  auto divergence(const Flux &f) const
  {
    return stencil.divergence([&](const Node &node) { return f(state(node)); });
  }

  template <class Function>
  void for_each_kink(const Function &f) const
  {
    stencil.for_each_kink([&](const auto &normal, const Node &jump) { f(normal, change(jump)); });
  }

  template <class Function>
  void for_each_ray(const Function &f) const
  {
    stencil.for_each_ray([&](const auto &weight, const Node &middle, const Node &far) {
      f(weight, state(middle), state(far));
    });
  }

  auto profile() const
  {
    const auto raw = stencil.profile();
    FaceProfile<State, decltype(raw.normal)> result = {raw.normal, {}, {}, change(raw.kink)};
    unroll<5>([&](const int i) { result.across[i] = state(raw.across[i]); });
    unroll<Law::dimension - 1>([&](const int l) { result.along[l] = change(raw.along[l]); });
    return result;
  }

private:
  static FieldsOf<Law, Number> fields_of([[maybe_unused]] const Node &node)
  {
    if constexpr (Law::n_given_fields > 0)
      return node.template part<Law::n_given_fields>(n);
    else
      return {};
  }

  State state(const Node &node) const
  {
    if constexpr (is_balanced<Law>)
      return value + change(node - stencil.value);
    else
      return node.template part<n>(0);
  }

  State change(const Node &difference) const
  {
    if constexpr (is_balanced<Law>)
      return difference.template part<n>(0) - law.rest_change(value, fields, fields_of(difference));
    else
      return difference.template part<n>(0);
  }

  const Law &law;
  const Stencil &stencil;
};
} // namespace ActiveFlux::internal
