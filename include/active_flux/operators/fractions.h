#pragma once

#include <active_flux/operators/tracers.h>

#include <boost/container/static_vector.hpp>

namespace ActiveFlux::internal
{
/// Tracers whose concentrations add up to one are *fractions* of the fluid. The scheme is linear in
/// a tracer, and so keeps that sum, but the limiter of each tracer would not. These loops restore
/// the sum after the limiters, and stay within what those allow.
template <class Grid>
class FractionPasses
{
  static constexpr int dim = Grid::dimension;
  using Number = typename Grid::Number;
  using Numbers = typename Grid::Numbers;

  template <class Item>
  using List = boost::container::static_vector<Item, max_components>;

public:
  /// `group` has the numbers of the fractions among the `tracers`.
  FractionPasses(const Grid &grid, const Stage &stage,
                 const std::vector<typename Tracers<dim>::Own> &tracers,
                 const std::vector<int> &group)
      : grid(grid)
  {
    for (const int t : group)
      members.push_back({Numbers(tracers[t].concentration), Numbers(tracers[t].fluxes),
                         Numbers(stage.new_tracers[t])});
  }

  /// Each flux is the upwind one plus a limited correction. The corrections of one sign are scaled
  /// down until they cancel those of the other, and a smaller correction keeps the bounds.
  void balance_fluxes(const Array &mass) const
  {
    const typename Grid::Component mass_fluxes(mass.component(0));
    grid.for_each_face([this, mass_fluxes](const auto &face) {
      List<std::array<Number, 2>> parts;
      Number positive(0.), negative(0.);
      for (const Member &member : members) {
        const Number upwind = upwind_flux(mass_fluxes[face.place], member.c, face);
        const Number correction = member.fluxes[face.place] - upwind;
        parts.push_back({upwind, correction});
        positive += max(correction, Number(0.));
        negative += max(-correction, Number(0.));
      }
      const Number kept = min(positive, negative);
      for (std::size_t m = 0; m < members.size(); ++m) {
        const auto &[upwind, correction] = parts[m];
        const Number all = select(correction > Number(0.), positive, negative);
        members[m].fluxes.set(face.place, upwind + quotient_or(kept, all, Number(0.)) * correction);
      }
    });
  }

  /// What the new concentrations at a point lack of one, or have too much, is shared among them in
  /// proportion to their room within the range of the cells around it.
  void balance_points() const
  {
    for_each_point_with_cells(grid, [this](const auto &point, const auto &for_each_cell) {
      Number lack(1.);
      for (const Member &member : members)
        lack -= member.new_points[point];
      List<Number> rooms;
      Number all(0.);
      for (const Member &member : members) {
        Number room(0.);
        for_each_cell([&](const auto &cell) {
          const Number rise = member.c[cell] - member.new_points[point];
          room = max(room, select(lack > Number(0.), rise, -rise));
        });
        rooms.push_back(room);
        all += room;
      }
      const Number share = median(quotient_or(lack, all, Number(0.)), Number(-1.), Number(1.));
      for (std::size_t m = 0; m < members.size(); ++m)
        members[m].new_points.set(point, members[m].new_points[point] + share * rooms[m]);
    });
  }

private:
  struct Member
  {
    Numbers c, fluxes, new_points;
  };

  Grid grid;
  List<Member> members;
};

/// The groups of tracers that are fractions in the old averages of a stage. All ranks must call
/// this.
template <int dim>
std::vector<std::vector<int>> find_fractions(const GridStorage<dim> &grid, const Stage &stage,
                                             int n_tracers);
} // namespace ActiveFlux::internal
