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

  explicit Given(const GivenArrays &arrays) : values(arrays.values), centres(arrays.centres) {}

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

/// A stencil whose nodes hold states and fields, seen as one of states alone. Those of a
/// well-balanced law are levelled: they lack the change that a state at rest would have from here
/// to there.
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

  /// The same as it advances this point.
  auto point_flux(const Node &node) const
  {
    return point_flux_at(node.template part<n>(0), fields_of(node));
  }

  /// The same for a state with the fields of this place.
  auto point_flux_of(const State &q) const { return point_flux_at(q, fields); }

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
    unroll<2 * (Law::dimension - 1)>([&](const int i) { result.along[i] = change(raw.along[i]); });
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

  auto point_flux_at(const State &q, const FieldsOf<Law, Number> &a) const
  {
    auto fluxes = flux_around(law, value, fields, q, a);
    ModuleOf<Law>::adjust_point_flux(law, value, fields, q, a, fluxes);
    return fluxes;
  }

  State state(const Node &node) const
  {
    if constexpr (ModuleOf<Law>::is_well_balanced)
      return value + change(node - stencil.value);
    else
      return node.template part<n>(0);
  }

  State change(const Node &difference) const
  {
    return ModuleOf<Law>::beyond_rest(law, value, fields, difference.template part<n>(0),
                                      fields_of(difference));
  }

  const Law &law;
  const Stencil &stencil;
};
} // namespace ActiveFlux::internal
