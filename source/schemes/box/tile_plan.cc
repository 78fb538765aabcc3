#include <active_flux/schemes/box/tile_plan.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
class Planner
{
  using Plan = TilePlan<dim>;

public:
  Planner(const Topology<dim> &topology, const Tiling<dim> &tiling, const BoxSides<dim> &sides,
          BoxPlan<dim> &result)
      : box(*topology.box), share(topology.share), tiling(tiling), sides(sides), result(result)
  {}

  void add(const std::size_t tile)
  {
    frame = tiling.frames[tile];
    for (int d = 0; d < dim; ++d) {
      begin[d] = frame.origin[d] - TileShape<dim>::halo;
      end[d] = frame.origin[d] + frame.size[d] + TileShape<dim>::halo;
    }
    Plan &plan = result.tiles.emplace_back();
    plan.tile = tile;
    plan.rules = sides.rules_for(frame);
    for (int kind = 0; kind < n_kinds<dim>; ++kind)
      for_each_index(begin, end, [&](const Index<dim> &index) { add_place(plan, kind, index); });
    sides.for_each_point(begin, end, [&](int side, int kind, const Index<dim> &index) {
      add_side_point(plan, side, kind, index);
    });
  }

private:
  /// The place in the layout, if the tile updates it.
  std::optional<std::size_t> own_place(const int kind, const Index<dim> &index) const
  {
    const Index<dim> extent = box.extent(kind);
    for (int d = 0; d < dim; ++d)
      if (index[d] < frame.origin[d] ||
          index[d] >= std::min(frame.origin[d] + frame.size[d], extent[d]))
        return std::nullopt;
    return share.place_of(box.number(kind, index));
  }

  /// A periodic copy of a point is updated, and yet read from its original.
  void add_place(Plan &plan, const int kind, const Index<dim> &index)
  {
    const auto own = own_place(kind, index);
    if (own)
      extend(plan.own, kind, frame.offset(index), *own);
    const auto source = sides.wrap(kind, index);
    if (!source || (own && *source == index))
      return;
    if (const std::size_t number = box.number(kind, *source); share.place_of(number))
      extend(plan.halo, kind, frame.offset(index), tiling.entry(kind, *source));
    else
      extend(plan.ghosts, kind, frame.offset(index), ghost(number));
  }

  void add_side_point(Plan &plan, const int side, const int kind, const Index<dim> &index)
  {
    const int d = side / 2;
    const int at = frame.offset(index);
    const bool is_own = own_place(kind, index).has_value();
    const BoundaryKind condition = sides.condition(side, kind, index);
    std::optional<std::size_t> number;
    if (const auto source = sides.wrap(kind, index);
        source && condition == BoundaryKind::prescribed)
      plan.prescribed.push_back({side, kind, at, *(number = prescribe(kind, *source)), is_own});
    if (is_own && condition == BoundaryKind::wall)
      plan.walls.push_back({d, kind, at});
    if ((kind | 1 << d) != cell_kind<dim>)
      return;

    if (const int below = at - frame.stride(d); index[d] > begin[d] && index[d] + 1 < end[d])
      plan.boundary_faces.emplace_back(
          BoundaryFace{kind, at, side % 2 == 0 ? at : below, side % 2 == 0 ? below : at, nullptr},
          number);
    if (const double area = dim == 1 ? 1. : box.widths[(d + 1) % dim][0]; is_own)
      plan.faces.push_back({d, at, side % 2 == 0 ? -area : area, box.number(kind, index)});
  }

  static void extend(std::vector<typename Plan::Run> &runs, const int kind, const int offset,
                     const std::size_t first)
  {
    if (!runs.empty() && runs.back().kind == kind &&
        runs.back().offset + runs.back().length == offset &&
        runs.back().first + runs.back().length == first)
      ++runs.back().length;
    else
      runs.push_back({kind, offset, 1, first});
  }

  std::size_t ghost(const std::size_t number)
  {
    const auto [entry, is_new] = ghost_numbers.emplace(number, result.ghosts.size());
    if (is_new)
      result.ghosts.push_back(number);
    return entry->second;
  }

  std::size_t prescribe(const int kind, const Index<dim> &index)
  {
    const auto [entry, is_new] =
        prescribed_numbers.emplace(box.number(kind, index), result.prescribed_positions.size());
    if (is_new)
      result.prescribed_positions.push_back(box.position(kind, index));
    return entry->second;
  }

  const Box<dim> &box;
  const BoxShare &share;
  const Tiling<dim> &tiling;
  const BoxSides<dim> &sides;
  BoxPlan<dim> &result;
  std::map<std::size_t, std::size_t> prescribed_numbers, ghost_numbers;

  // The present tile, and its indices with the halo.
  TileFrame<dim> frame;
  Index<dim> begin = {}, end = {};
};
} // namespace

template <int dim>
BoxPlan<dim> plan_tiles(const Topology<dim> &topology, const Tiling<dim> &tiling,
                        const BoxSides<dim> &sides)
{
  BoxPlan<dim> plan = {};
  Planner<dim> planner(topology, tiling, sides, plan);
  for (std::size_t tile = 0; tile < tiling.frames.size(); ++tile)
    planner.add(tile);

  std::map<std::size_t, std::size_t *> faces;
  for (TilePlan<dim> &tile : plan.tiles)
    for (auto &face : tile.faces)
      faces[face.number] = &face.number;
  for (const auto &[in_box, number] : faces)
    *number = plan.n_faces++;
  plan.n_inner = std::stable_partition(plan.tiles.begin(), plan.tiles.end(),
                                       [](const TilePlan<dim> &t) { return t.ghosts.empty(); }) -
                 plan.tiles.begin();
  return plan;
}

template BoxPlan<1> plan_tiles(const Topology<1> &, const Tiling<1> &, const BoxSides<1> &);
template BoxPlan<2> plan_tiles(const Topology<2> &, const Tiling<2> &, const BoxSides<2> &);
} // namespace ActiveFlux::internal
