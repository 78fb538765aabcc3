#pragma once

#include <active_flux/equations/given_fields.h>
#include <active_flux/equations/wall.h>
#include <active_flux/grids/storage.h>
#include <active_flux/numerics/differences.h>
#include <active_flux/numerics/module.h>

#include <boost/container/static_vector.hpp>

#include <numeric>

namespace ActiveFlux::internal
{
/// The outward slope of the first `n` components at an exit of a grid.
template <int n, class Exit>
Values<n> exit_slope(const Exit &exit, const Array &values, const Array &centres)
{
  std::array<Values<n>, 4> q;
  unroll<4>([&](const int i) {
    const Array &nodes = exit.is_face && i % 2 == 1 ? centres : values;
    q[i] = Values<n>::from([&](const int c) { return nodes(exit.nodes[i], c); });
  });
  return exit.inverse_width * slope_by_kinds(q);
}

/// Whether an array of numbers is positive in a slot. An empty one is so nowhere.
inline bool is_marked(const Array &marks, const int slot)
{
  return marks.data != nullptr && marks(slot, 0) > 0.;
}

/// A face on an open side.
template <int dim>
struct OpenFace
{
  int slot; ///< Of its midpoint.
  typename GridBoundary<dim>::Face cells;
  Values<dim> normal; ///< Outward.
};

/// A face on a prescribed boundary.
template <int dim>
struct PrescribedFace : OpenFace<dim>
{
  int number; ///< Of its midpoint among the prescribed points.
  BoundaryKind kind;
};

/// The Riemann problem between the cell at a prescribed face and the given state.
template <class Law>
struct PrescribedProblem
{
  using State = Values<Law::n_components>;

  const PrescribedFace<Law::dimension> &face;

  /// The two states, each with the fields at its own position.
  State inner, data;
  FieldsOf<Law> inner_fields, data_fields;

  /// The fields at which the problem is solved, and the given state as it is seen from there.
  FieldsOf<Law> fields;
  State given;
};

/// The boundary conditions, applied to the arrays of any grid. An array `prescribed` holds the
/// given states at the `prescribed_positions`, each followed by the concentrations of its tracers
/// and by its given fields.
template <int dim>
class BoundaryConditions
{
public:
  /// Beyond an outflow the solution continues as its mirror image or, for the operators that follow
  /// characteristics in 1D, as a constant. Throws an InputError if the law can have no such walls,
  /// inlets or outlets.
  BoundaryConditions(const ConservationLaw<dim> &law, const GridBoundary<dim> &boundary,
                     bool mirrors_outflow, const Array &fields);

  std::vector<Position<dim>> prescribed_positions;
  std::vector<unsigned int> prescribed_ids; ///< Of the boundaries that those lie on.

  std::vector<OpenFace<dim>> outflow_faces; ///< Sorted by their cells.
  std::vector<PrescribedFace<dim>> prescribed_faces;

  /// The numbers of the midpoints of the prescribed faces that no other rank lists.
  std::vector<int> own_prescribed_faces;

  template <class Law>
  FieldsOf<Law> fields_at([[maybe_unused]] const int slot) const
  {
    if constexpr (Law::n_given_fields > 0)
      return fields_from<Law>(fields.read(slot));
    else
      return {};
  }

  /// Continues the points and averages beyond the boundary, so that derivatives can be taken.
  void continue_solution(const Array &values) const;

  /// The same for the values at the centres of the cells.
  void continue_centres(const Array &centres, const Array &values) const;

  /// The same for numbers that a wall does not reverse. Their averages are only copied.
  void continue_scalars(const Array &values) const;
  void continue_scalar_centres(const Array &centres, const Array &values) const;

  /// Continues points and centres with their slopes, beyond any side.
  void continue_slopes(const Array &values, const Array &centres) const;

  /// Of one number for each direction, sets that to zero in which the first field slopes towards
  /// its mirror image.
  void clear_where_sloping(const Array &numbers) const;

  /// The same for what a source does at the points. Unlike the solution, it need not be symmetric
  /// about a wall.
  void continue_sources(const Array &changes) const;

  /// Gives each cell beyond the boundary the state of the one inside, mirrored at a wall.
  void mirror_cells(const Array &values) const;

  /// The same for the cells at viscous walls and their far points, whose slopes are otherwise
  /// continued. The limited fluxes then let nothing through.
  void mirror_at_viscous_walls(const Array &values) const;

  /// Gives each cell beyond the boundary the state of the one inside, without a mirror.
  void copy_cells(const Array &values) const;

  /// Puts beyond a prescribed boundary the state that the Riemann problem with the cell has on it.
  /// `adjust` may change each PrescribedProblem. These states also go into `solutions`, by the
  /// numbers of the faces.
  template <class Law, class Adjust>
  void place_prescribed(const AdmissibleSet<Law> &set, const Array &values, const Array &prescribed,
                        const Adjust &adjust, std::vector<Components> &solutions) const
  {
    using Module = ModuleOf<Law>;
    constexpr int n = Law::n_components;
    for (const PrescribedFace<dim> &face : prescribed_faces) {
      const auto at_face = fields_at<Law>(face.slot);
      PrescribedProblem<Law> problem = {face,
                                        to_values<n>(values.read(face.cells.inner_cell)),
                                        state_in<n>(prescribed, face.number),
                                        fields_at<Law>(face.cells.inner_cell),
                                        given_fields<Law>(prescribed, face.number),
                                        at_face,
                                        given_state(set.law, prescribed, face.number, at_face)};
      adjust(problem);
      const auto &there = problem.fields;
      const auto q =
          solve(set, Module::carried(set.law, problem.inner, problem.inner_fields, there),
                problem.given, there, face.number);
      solutions[face.number] = to_components(q);
      for (const int slot : {face.cells.exterior_cell, face.cells.exterior_point})
        values.write(slot, to_components(Module::carried(set.law, q, there, fields_at<Law>(slot))));
    }
  }

  /// Gives each point on a prescribed boundary the state that its Riemann problem has there. Where
  /// a proposed value is not admissible, the problem starts from the old one. The points at which
  /// `skipped` is positive are left out, unless that array is empty.
  template <class Law>
  void impose(const AdmissibleSet<Law> &set, const Array &values, const Array &old_values,
              const Array &prescribed, const Array &skipped = {}) const
  {
    constexpr int n = Law::n_components;
    for (const Corner &numbers : prescribed_corners) {
      const int slot = boundary.points[prescribed_points[numbers[0]]].slot;
      if (is_marked(skipped, slot))
        continue;
      auto inner = to_values<n>(values.read(slot));
      if (!is_finite_and_admissible(set.law, inner))
        inner = to_values<n>(old_values.read(slot));
      const auto here = fields_at<Law>(slot);
      const auto meet = [&](const Values<n> &q, const int number) {
        return solve(set, q, given_state(set.law, prescribed, number, here), here, number);
      };
      const auto is_weaker = [&](int a, int b) {
        return precedence(side_of(a).kind) < precedence(side_of(b).kind);
      };
      values.write(slot, to_components(in_all_orders(numbers, inner, meet, is_weaker)));
    }
  }

  /// Calls `f(slot, number among the prescribed states, outward normal)` for these points.
  template <class Function>
  void for_each_prescribed_point(const Function &f) const
  {
    for (int i = 0; i < static_cast<int>(prescribed_points.size()); ++i)
      f(boundary.points[prescribed_points[i]].slot, i, side_of(i).normal);
  }

  /// Copies a concentration of the prescribed states to the cells beyond their faces, unless they
  /// are a vacuum.
  void place_beyond(const Array &numbers, const Array &prescribed, int component) const;

  /// Calls `f(exit, outward normal)` for the `exits` of the grid.
  template <class Function>
  void for_each_exit(const Function &f) const
  {
    for (const auto &exit : boundary.exits)
      f(exit, boundary.sides[exit.side].normal);
  }

  /// A point on a wall lies on the jump between the solution and its image, and takes their mean.
  void close_walls(const Array &values) const;

  /// A bent wall has no mirror image, and its points are advanced with one-sided derivatives. This
  /// stops their flow towards the wall, as the first-order solution of their Riemann problem with
  /// it does. `skipped` is as for `impose`.
  template <class Law>
  void reflect_at_bent_walls([[maybe_unused]] const Law &law, [[maybe_unused]] const Array &values,
                             [[maybe_unused]] const Array &skipped = {}) const
  {
    if constexpr (ModuleOf<Law>::closes_curved_walls)
      for (const Corner &points : bent_corners) {
        using State = Values<Law::n_components>;
        const int slot = boundary.points[points[0]].slot;
        const auto &local = law_at(law, fields_at<Law>(slot));
        const auto reflect = [&](const State &q, const int p) {
          const int side = boundary.points[p].side;
          const Values<dim> &normal = boundary.sides[side].normal;
          auto flux = along(local.flux(q), normal);
          walls[side]->weigh(flux.entries, 1, 1., 0.);
          return is_finite_and_admissible(law, q)
                     ? q + quotient_or(1., max_speed(local, q, normal), 0.) * flux
                     : q;
        };
        if (!is_marked(skipped, slot))
          values.write(
              slot, to_components(in_all_orders(points, to_values<State::size>(values.read(slot)),
                                                reflect, [](int, int) { return false; })));
      }
  }

  /// Does the same as `close_walls` for the fluxes, so that nothing crosses a wall.
  void seal_walls(const Array &fluxes) const;

  /// Sets the fluxes of mass that no limiter may change: that of the prescribed state on each face
  /// of a `discharge` side, and zero on viscous walls.
  void hold_discharges(const Array &fluxes, const Array &prescribed) const;

  /// The force on a curved face is not quite along its mean normal. This seals each node on its
  /// own, beside the cells for which `is_gentle(slot)` holds. `flux_at` takes the slots of the
  /// midpoint and of the node.
  template <int n, class Flux, class Predicate>
  void bend_wall_fluxes(const Flux &flux_at, const Array &fluxes, const Predicate &is_gentle) const
  {
    for (const auto &[f, nodes, weights] : boundary.bent_faces)
      if (const auto &face = boundary.faces[f]; is_gentle(face.inner_cell)) {
        Values<n> sum = Values<n>::zero();
        for (std::size_t j = 0; j < nodes.size(); ++j)
          if (dot(weights[j], weights[j]) > 0.) {
            auto flux = along(flux_at(boundary.points[face.point].slot, nodes[j]), weights[j]);
            walls[face.side]->turned(unit(weights[j])).weigh(flux.entries, 1, 0., 1.);
            sum += flux;
          }
        fluxes.write(boundary.points[face.point].slot, to_components(sum));
      }
  }

  /// A mirror image makes a cell look like an extremum, and the limiter then lets a point on the
  /// wall go only half as far as the slope leads. On a bent wall, this adds the curvature for the
  /// rest.
  void allow_slopes_at_bent_walls(const Array &values, const Array &curvature) const;

  /// Sets a number to zero at all faces on the boundary.
  void clear_faces(const Array &numbers) const;

  /// The same on the walls alone.
  void clear_walls(const Array &numbers) const;

  /// What the fluxes of this rank let out, per time.
  Components outflow(const Array &fluxes) const;

private:
  using Image = typename GridBoundary<dim>::Image;

  /// The entries of a list that belong to one point, in ascending order. In a corner there are
  /// several.
  using Corner = boost::container::static_vector<int, dim>;

  /// Applies the conditions of a corner one after the other, by `q = apply(q, entry)`, with the
  /// strongest last. No side may be preferred, so this is the mean over all such orders.
  template <class State, class Apply, class Compare>
  static State in_all_orders(Corner entries, const State &q, const Apply &apply,
                             const Compare &is_weaker)
  {
    State sum = State::zero();
    int n_orders = 0;
    do
      if (std::is_sorted(entries.begin(), entries.end(), is_weaker)) {
        sum += std::accumulate(entries.begin(), entries.end(), q, apply);
        ++n_orders;
      }
    while (std::next_permutation(entries.begin(), entries.end()));
    return (1. / n_orders) * sum;
  }

  const typename GridBoundary<dim>::Side &side_of(const int number) const
  {
    return boundary.sides[boundary.points[prescribed_points[number]].side];
  }

  template <class Law>
  FieldsOf<Law> given_fields(const Array &prescribed, const int number) const
  {
    Components list;
    for (int c = first_field; c < prescribed.n_components; ++c)
      list.push_back(prescribed(number, c));
    return fields_from<Law>(list);
  }

  template <int n>
  static Values<n> state_in(const Array &prescribed, const int number)
  {
    return Values<n>::from([&](const int c) { return prescribed(number, c); });
  }

  /// A prescribed state, as it is seen from a place with the fields `here`.
  template <class Law>
  auto given_state(const Law &law, const Array &prescribed, const int number,
                   const FieldsOf<Law> &here) const
  {
    const auto q = state_in<Law::n_components>(prescribed, number);
    return is_inlet(side_of(number).kind)
               ? q
               : ModuleOf<Law>::carried(law, q, given_fields<Law>(prescribed, number), here);
  }

  template <class Law, class State>
  [[gnu::noinline]] State solve(const AdmissibleSet<Law> &set, const State &inner,
                                const State &given, const FieldsOf<Law> &here,
                                const int number) const
  {
    const auto &side = side_of(number);
    if (is_subsonic(side.kind))
      if (const auto q = subsonic_state(side, to_components(inner), to_components(given)))
        return to_values<State::size>(*q);
    const auto &law = law_at(set.law, here, 0.5 * (inner + given));
    return ModuleOf<Law>::boundary_state(set_of(law, set.limits), inner, given, side.normal);
  }

  /// Nothing where the whole given state is needed.
  std::optional<Components> subsonic_state(const typename GridBoundary<dim>::Side &side,
                                           const Components &inner, const Components &given) const;

  void continue_images(const std::vector<Image> &images, const Array &values, const Array *anchors,
                       bool reverses = true) const;

  const ConservationLaw<dim> &equation;

  const GridBoundary<dim> &boundary;
  bool mirrors_outflow;
  Array fields;
  int first_field;                               ///< In a prescribed state.
  std::vector<std::optional<Mirror<dim>>> walls; ///< For each side.
  std::vector<int> prescribed_points, wall_points;
  std::vector<Image> viscous_images;      ///< Of the cells at no-slip walls, and their far points.
  std::vector<Corner> prescribed_corners; ///< With numbers among the prescribed points.
  std::vector<Corner> bent_corners;       ///< With numbers among all points of the boundary.
};
} // namespace ActiveFlux::internal
