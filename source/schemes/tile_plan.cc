#include <active_flux/schemes/tile_plan.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
class Planner
{
  using Plan = TilePlan<dim>;
  using Shape = TileShape<dim>;

public:
  Planner(const Layout<dim> &layout, const BoxSides<dim> &sides,
          std::vector<Position<dim>> &prescribed_positions)
      : box(layout.box), sides(sides), prescribed_positions(prescribed_positions)
  {}

  Plan plan(const Index<dim> &begin, const Index<dim> &end)
  {
    Plan plan = {};
    plan.origin = begin;
    Index<dim> halo_begin;
    Index<dim> halo_end;
    for (int d = 0; d < dim; ++d) {
      plan.size[d] = end[d] - begin[d];
      halo_begin[d] = begin[d] - Shape::halo;
      halo_end[d] = end[d] + Shape::halo;
    }
    plan.rules = sides.rules_for(begin, plan.size);

    for (int kind = 0; kind < n_kinds<dim>; ++kind) {
      for_each_index(halo_begin, halo_end, [&](const Index<dim> &index) {
        if (const auto source = sides.wrap(kind, index))
          extend(plan.inputs, kind, offset(plan, index), box.number(kind, *source));
      });
      for_each_index(begin, end, [&](const Index<dim> &index) {
        if (exists(kind, index))
          extend(plan.outputs, kind, offset(plan, index), box.number(kind, index));
      });
    }

    sides.for_each_point(halo_begin, halo_end, [&](int side, int kind, const Index<dim> &index) {
      const auto source = sides.wrap(kind, index);
      const BoundaryKind condition = sides.condition(side, kind, index);
      const int at = offset(plan, index);
      std::optional<std::size_t> number;
      if (source && condition == BoundaryKind::prescribed)
        plan.prescribed.push_back({side, kind, at, *(number = prescribe(kind, *source))});

      const int d = side / 2;
      if ((kind | 1 << d) == cell_kind<dim> && index[d] > halo_begin[d] &&
          index[d] + 1 < halo_end[d]) {
        const int below = at - Shape::stride(d);
        plan.boundary_faces.emplace_back(
            BoundaryFace{kind, at, side % 2 == 0 ? at : below, side % 2 == 0 ? below : at, nullptr},
            number);
      }
    });
    sides.for_each_point(begin, end, [&](int side, int kind, const Index<dim> &index) {
      if (exists(kind, index))
        add_side_point(plan, side, kind, index);
    });
    return plan;
  }

private:
  static int offset(const Plan &plan, const Index<dim> &index)
  {
    return Shape::offset(index) - Shape::offset(plan.origin);
  }

  bool exists(const int kind, const Index<dim> &index) const
  {
    const Index<dim> extent = box.extent(kind);
    return index[0] < extent[0] && index[dim - 1] < extent[dim - 1];
  }

  static void extend(std::vector<typename Plan::Run> &runs, const int kind, const int offset,
                     const std::size_t place)
  {
    if (!runs.empty() && runs.back().kind == kind &&
        runs.back().offset + runs.back().length == offset &&
        runs.back().first_place + runs.back().length == place)
      ++runs.back().length;
    else
      runs.push_back({kind, offset, 1, place});
  }

  std::size_t prescribe(const int kind, const Index<dim> &index)
  {
    const auto [entry, is_new] =
        prescribed_numbers.emplace(box.number(kind, index), prescribed_positions.size());
    if (is_new)
      prescribed_positions.push_back(box.position(kind, index));
    return entry->second;
  }

  void add_side_point(Plan &plan, const int side, const int kind, const Index<dim> &index) const
  {
    const int d = side / 2;
    if (sides.condition(side, kind, index) == BoundaryKind::wall)
      plan.walls.push_back({side, kind, offset(plan, index), box.number(kind, index)});
    if ((kind | 1 << d) == cell_kind<dim>) {
      const double area = dim == 1 ? 1. : box.widths[(d + 1) % dim][0];
      plan.faces.push_back({d, offset(plan, index), side % 2 == 0 ? -area : area});
    }
  }

  const Box<dim> &box;
  const BoxSides<dim> &sides;
  std::vector<Position<dim>> &prescribed_positions;
  std::map<std::size_t, std::size_t> prescribed_numbers;
};
} // namespace

template <int dim>
std::vector<TilePlan<dim>> plan_tiles(const Layout<dim> &layout, const BoxSides<dim> &sides,
                                      std::vector<Position<dim>> &prescribed_positions)
{
  // The tiles share the indices of the vertices evenly.
  const Index<dim> extent = layout.box.extent(0);
  Index<dim> n_tiles;
  for (int d = 0; d < dim; ++d)
    n_tiles[d] =
        1 + (extent[d] - 1) / (d == 0 ? TileShape<dim>::max_length : TileShape<dim>::max_rows);

  Planner<dim> planner(layout, sides, prescribed_positions);
  std::vector<TilePlan<dim>> plans;
  for_each_index(Index<dim>{}, n_tiles, [&](const Index<dim> &tile) {
    Index<dim> begin;
    Index<dim> end;
    for (int d = 0; d < dim; ++d) {
      const auto cut = [&](const long k) { return static_cast<int>(k * extent[d] / n_tiles[d]); };
      begin[d] = cut(tile[d]);
      end[d] = cut(tile[d] + 1);
    }
    plans.push_back(planner.plan(begin, end));
  });
  return plans;
}

template std::vector<TilePlan<1>> plan_tiles<1>(const Layout<1> &, const BoxSides<1> &,
                                                std::vector<Position<1>> &);
template std::vector<TilePlan<2>> plan_tiles<2>(const Layout<2> &, const BoxSides<2> &,
                                                std::vector<Position<2>> &);
} // namespace ActiveFlux::internal
