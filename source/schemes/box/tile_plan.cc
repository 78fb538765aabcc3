#include <active_flux/schemes/box/tile_plan.h>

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
  Planner(const Topology<dim> &topology, const BoxSides<dim> &sides, Tiling<dim> &tiling)
      : box(*topology.box), share(topology.share), sides(sides), tiling(tiling)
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
        const auto source = sides.wrap(kind, index);
        if (!source)
          return;
        const std::size_t number = box.number(kind, *source);
        if (const auto place = share.place_of(number))
          extend(plan.inputs, kind, offset(plan, index), *place);
        else
          extend(plan.ghost_inputs, kind, offset(plan, index), ghost(number));
      });
      for_each_index(begin, end, [&](const Index<dim> &index) {
        if (const auto place = place_of(kind, index))
          extend(plan.outputs, kind, offset(plan, index), *place);
      });
    }

    const auto is_inside = [&](const Index<dim> &index) {
      return begin[0] <= index[0] && index[0] < end[0] && begin.back() <= index.back() &&
             index.back() < end.back();
    };
    sides.for_each_point(halo_begin, halo_end, [&](int side, int kind, const Index<dim> &index) {
      const auto source = sides.wrap(kind, index);
      const BoundaryKind condition = sides.condition(side, kind, index);
      const int at = offset(plan, index);
      std::optional<std::size_t> number;
      if (source && condition == BoundaryKind::prescribed)
        plan.prescribed.push_back({side, kind, at, *(number = prescribe(kind, *source)),
                                   is_inside(index) ? place_of(kind, index) : std::nullopt});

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
      if (place_of(kind, index))
        add_side_point(plan, side, kind, index);
    });
    return plan;
  }

private:
  static int offset(const Plan &plan, const Index<dim> &index)
  {
    return Shape::offset(index) - Shape::offset(plan.origin);
  }

  std::optional<std::size_t> place_of(const int kind, const Index<dim> &index) const
  {
    const Index<dim> extent = box.extent(kind);
    const bool exists = index[0] < extent[0] && index[dim - 1] < extent[dim - 1];
    return exists ? share.place_of(box.number(kind, index)) : std::nullopt;
  }

  std::size_t ghost(const std::size_t number)
  {
    const auto [entry, is_new] = ghost_numbers.emplace(number, tiling.ghosts.size());
    if (is_new)
      tiling.ghosts.push_back(number);
    return entry->second;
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
        prescribed_numbers.emplace(box.number(kind, index), tiling.prescribed_positions.size());
    if (is_new)
      tiling.prescribed_positions.push_back(box.position(kind, index));
    return entry->second;
  }

  void add_side_point(Plan &plan, const int side, const int kind, const Index<dim> &index) const
  {
    const int d = side / 2;
    if (sides.condition(side, kind, index) == BoundaryKind::wall)
      plan.walls.emplace_back(side, *place_of(kind, index));
    if ((kind | 1 << d) == cell_kind<dim>) {
      const double area = dim == 1 ? 1. : box.widths[(d + 1) % dim][0];
      plan.faces.push_back({d, offset(plan, index), side % 2 == 0 ? -area : area});
    }
  }

  const Box<dim> &box;
  const BoxShare &share;
  const BoxSides<dim> &sides;
  Tiling<dim> &tiling;
  std::map<std::size_t, std::size_t> prescribed_numbers, ghost_numbers;
};

/// The smallest range of indices that holds some others.
template <int dim>
struct Hull
{
  Index<dim> begin = {}, end = {};

  void include(const Index<dim> &index)
  {
    const bool is_empty = end[0] == 0;
    for (int d = 0; d < dim; ++d) {
      begin[d] = is_empty ? index[d] : std::min(begin[d], index[d]);
      end[d] = std::max(end[d], index[d] + 1);
    }
  }
};
} // namespace

template <int dim>
Tiling<dim> plan_tiles(const Topology<dim> &topology, const BoxSides<dim> &sides)
{
  // The tiles divide the hull of the rank's places evenly, and then shrink to those that they hold.
  Hull<dim> all;
  topology.share.for_each(*topology.box, [&](int, const Index<dim> &index) { all.include(index); });
  std::array<long, 2> n_tiles = {1, 1};
  for (int d = 0; d < dim; ++d)
    n_tiles[d] += (all.end[d] - all.begin[d] - 1) /
                  (d == 0 ? TileShape<dim>::max_length : TileShape<dim>::max_rows);
  std::vector<Hull<dim>> hulls(n_tiles[0] * n_tiles[1]);
  topology.share.for_each(*topology.box, [&](int, const Index<dim> &index) {
    const auto along = [&](const int d) {
      return (index[d] - all.begin[d]) * n_tiles[d] / (all.end[d] - all.begin[d]);
    };
    hulls[along(0) + (dim == 1 ? 0 : n_tiles[0] * along(dim - 1))].include(index);
  });

  Tiling<dim> tiling;
  Planner<dim> planner(topology, sides, tiling);
  for (const Hull<dim> &hull : hulls)
    if (hull.end[0] > 0)
      tiling.plans.push_back(planner.plan(hull.begin, hull.end));
  std::stable_partition(tiling.plans.begin(), tiling.plans.end(),
                        [](const TilePlan<dim> &plan) { return plan.ghost_inputs.empty(); });
  return tiling;
}

template Tiling<1> plan_tiles(const Topology<1> &, const BoxSides<1> &);
template Tiling<2> plan_tiles(const Topology<2> &, const BoxSides<2> &);
} // namespace ActiveFlux::internal
