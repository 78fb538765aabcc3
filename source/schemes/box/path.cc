#include <active_flux/base/threads.h>
#include <active_flux/schemes/box/sources.h>
#include <active_flux/schemes/box/tile_plan.h>

#include <atomic>

namespace ActiveFlux::internal
{
namespace
{
/// Sets `target[i] = value(i, Number())` for `i < length`, in packs that are aligned in `target` as
/// far as possible. Runs are short, so a call to memcpy would cost as much as the copy.
template <class Function>
[[gnu::always_inline]] inline void write_run(double *target, const int length,
                                             const Function &value)
{
  constexpr int width = n_lanes<Pack>;
  if (length < width) {
    for (int i = 0; i < length; ++i)
      target[i] = value(i, 0.);
    return;
  }
  store_at(target, value(0, Pack(0.)));
  for (int i = width -
               static_cast<int>(reinterpret_cast<std::uintptr_t>(target) / sizeof(double) % width);
       i < length - width; i += width)
    store_at(target + i, value(i, Pack(0.)));
  store_at(target + length - width, value(length - width, Pack(0.)));
}

[[gnu::always_inline]] inline void copy_run(const double *source, const int length, double *target)
{
  write_run(target, length,
            [=](const int i, auto number) { return load_at<decltype(number)>(source + i); });
}

template <int dim>
class BoxPath : public Path<dim>
{
  using Plan = TilePlan<dim>;
  using Shape = TileShape<dim>;

public:
  explicit BoxPath(const Problem<dim> &problem)
      : problem(problem), layout(problem.layout), box(*layout.topology->box), sides(problem),
        tiling(plan_tiles(*layout.topology, sides)), plans(tiling.plans), results(plans.size()),
        ghosts(layout.n_components * tiling.ghosts.size()), exchange(connect())
  {
    // Starting a thread's task costs about as much as a few thousand cell updates.
    const auto n_useful = static_cast<int>(std::min(plans.size(), 1 + layout.n_cells() / 8192));
    while (static_cast<int>(tiles.size()) < std::min(n_threads(), n_useful))
      tiles.emplace_back(layout.n_components);
    if constexpr (dim == 1)
      extend_widths();
  }

  const std::vector<Position<dim>> &prescribed_positions() const override
  {
    return tiling.prescribed_positions;
  }

  StageResult advance(const Stage &stage) override
  {
    // The ghosts travel while the tiles that do without them are computed.
    const int n = layout.n_components;
    const auto n_inner = static_cast<std::size_t>(std::count_if(
        plans.begin(), plans.end(), [](const Plan &plan) { return plan.ghost_inputs.empty(); }));
    exchange.start(
        n, [&](const std::size_t place, const int c) { return stage.in[layout.place(place)[c]]; });
    advance_tiles(stage, 0, n_inner);
    exchange.finish(n, [&](const std::size_t g, const int c, const double x) {
      ghosts[g + c * tiling.ghosts.size()] = x;
    });
    advance_tiles(stage, n_inner, plans.size());

    // In a fixed order, so that the number of threads does not change a bit.
    StageResult total = {{}, Components(n, 0.)};
    for (const StageResult &result : results)
      total.include(result);
    return total;
  }

private:
  Exchange connect() const
  {
    const Topology<dim> &topology = *layout.topology;
    const std::vector<int> owners =
        find_owners(topology.ranks, box.n_places(), topology.share.ranges, tiling.ghosts);
    std::vector<Exchange::Request> requests;
    for (std::size_t g = 0; g < owners.size(); ++g)
      requests.push_back({owners[g], tiling.ghosts[g]});
    return {topology.ranks, requests,
            [&](const std::size_t number) { return *topology.share.place_of(number); }};
  }

  void advance_tiles(const Stage &stage, const std::size_t begin, const std::size_t end)
  {
    if (begin == end)
      return;
    std::atomic<std::size_t> next = begin;
    run_workers(static_cast<int>(tiles.size()), [&](const int worker) {
      for (std::size_t t = next++; t < end; t = next++) {
        fill(tiles[worker], plans[t], stage);
        problem.kernel.advance(tiles[worker], stage.dt, stage.limits);
        if (has_source)
          add_sources(problem.law, box, plans[t].origin, tiles[worker], stage.time, stage.dt);
        results[t] = collect(tiles[worker], plans[t], stage);
      }
    });
  }

  /// Calls `f(values in the tile, entry of the state, length)` for each component of each run.
  template <class Function>
  [[gnu::flatten]] void for_each_run(const std::vector<typename Plan::Run> &runs, double *arrays,
                                     const Function &f) const
  {
    const int n = layout.n_components;
    for (int c = 0; c < n; ++c)
      for (const auto &run : runs)
        f(arrays + (run.kind * n + c) * Shape::plane + run.offset, layout.place(run.first_place)[c],
          run.length);
  }

  void extend_widths()
  {
    const int n = box.n_cells(0);
    if (const double h = box.widths[0][0];
        std::count(box.widths[0].begin(), box.widths[0].end(), h) == n) {
      for (Tile<dim> &tile : tiles) {
        std::fill_n(tile.widths() - Shape::halo, Shape::pitch, h);
        std::fill_n(tile.inverse_widths() - Shape::halo, Shape::pitch, 1. / h);
      }
      return;
    }
    for (int i = -Shape::halo; i < n + 1 + Shape::halo; ++i) {
      const int folded = (i % (2 * n) + 2 * n) % (2 * n);
      const int cell = folded < n ? folded : sides.is_periodic(0) ? folded - n : 2 * n - 1 - folded;
      widths.push_back(box.widths[0][cell]);
      inverse_widths.push_back(1. / widths.back());
    }
  }

  static Position<dim> normal_of(const int side)
  {
    Position<dim> normal = {};
    normal[side / 2] = side % 2 == 0 ? -1. : 1.;
    return normal;
  }

  void fill(Tile<dim> &tile, const Plan &plan, const Stage &stage) const
  {
    tile.size = plan.size;
    for (int d = 0; d < dim; ++d)
      tile.cell_size[d] = box.widths[d][0];
    if (!widths.empty()) {
      const int length = plan.size[0] + 2 * Shape::halo;
      copy_run(&widths[plan.origin[0]], length, tile.widths() - Shape::halo);
      copy_run(&inverse_widths[plan.origin[0]], length, tile.inverse_widths() - Shape::halo);
    }

    for_each_run(plan.inputs, tile.old_values(0),
                 [&](double *values, const std::size_t entry, const int length) {
                   copy_run(stage.in + entry, length, values);
                 });
    for (const auto &run : plan.ghost_inputs)
      for (int c = 0; c < layout.n_components; ++c)
        copy_run(&ghosts[run.first_place + c * tiling.ghosts.size()], run.length,
                 tile.old_values(run.kind) + run.offset + c * Shape::plane);
    sides.apply(plan.rules, tile);

    tile.prescribed_points.clear();
    for (const auto &[side, kind, offset, number, place] : plan.prescribed)
      tile.prescribed_points.push_back(
          {kind, offset, normal_of(side), (*stage.during)[number], (*stage.after)[number]});
    tile.boundary_faces.clear();
    for (auto [face, number] : plan.boundary_faces) {
      face.prescribed = number ? &(*stage.during)[*number] : nullptr;
      tile.boundary_faces.push_back(face);
    }
  }

  StageResult collect(Tile<dim> &tile, const Plan &plan, const Stage &stage) const
  {
    for_each_run(plan.outputs, tile.new_values(0),
                 [&, weight = stage.base_weight](const double *values, const std::size_t entry,
                                                 const int length) {
                   if (weight == 0.)
                     return copy_run(values, length, stage.out + entry);
                   write_run(stage.out + entry, length,
                             [=, base = stage.base + entry](const int i, auto number) {
                               using Number = decltype(number);
                               return mix(load_at<Number>(values + i), load_at<Number>(base + i),
                                          weight);
                             });
                 });
    close_boundary(plan, stage);

    StageResult result;
    if (stage.is_last)
      for (const auto &run : plan.outputs)
        result.survey.include(survey_places(problem, stage.out, run.first_place, run.length));
    if (tile.has_marks)
      collect_marks(tile, plan, stage.limited);

    result.outflow.resize(layout.n_components);
    for (const auto &face : plan.faces)
      for (int c = 0; c < layout.n_components; ++c)
        result.outflow[c] +=
            face.area * tile.fluxes(face.direction)[face.offset + c * Shape::plane];
    return result;
  }

  /// Makes the new point values satisfy the boundary conditions.
  void close_boundary(const Plan &plan, const Stage &stage) const
  {
    // A 1D evolution operator has needed the prescribed states for its fluxes already.
    if (dim > 1 || problem.scheme.evolution == Evolution::flux_splitting)
      for (const auto &point : plan.prescribed)
        if (point.place) {
          const auto slice = layout.point(*point.place);
          layout.write(stage.out, slice,
                       problem.kernel.impose(layout.read(stage.out, slice),
                                             (*stage.after)[point.number], normal_of(point.side),
                                             stage.limits));
        }
    for (const auto &[side, place] : plan.walls)
      for (int c = 0; c < layout.n_components; ++c)
        if (sides.wall_parity(side / 2, c) < 0.)
          stage.out[layout.point(place)[c]] = 0.;
  }

  static void collect_marks(Tile<dim> &tile, const Plan &plan, char *limited)
  {
    for (const auto &run : plan.outputs)
      if (run.kind != cell_kind<dim>) {
        const double *marks = tile.marks(run.kind) + run.offset;
        for (int i = 0; i < run.length; ++i)
          if (marks[i] > 0.)
            limited[run.first_place + i] = 1;
      }
    for (int kind = 0; kind < cell_kind<dim>; ++kind)
      std::fill_n(tile.marks(kind) - Shape::origin, Shape::plane, 0.);
    tile.has_marks = false;
  }

  Problem<dim> problem;
  const Layout<dim> &layout;
  const Box<dim> &box;
  BoxSides<dim> sides;
  Tiling<dim> tiling;
  const std::vector<Plan> &plans;
  std::vector<StageResult> results;
  std::vector<double> ghosts;
  Exchange exchange;

  bool has_source = problem.law.abilities().has_source;
  std::vector<Tile<dim>> tiles;               ///< One for each thread.
  std::vector<double> widths, inverse_widths; ///< Of unequal 1D cells and their halo.
};
} // namespace

template <int dim>
std::unique_ptr<Path<dim>> make_box_path(const Problem<dim> &problem)
{
  return std::make_unique<BoxPath<dim>>(problem);
}

template std::unique_ptr<Path<1>> make_box_path(const Problem<1> &);
template std::unique_ptr<Path<2>> make_box_path(const Problem<2> &);
} // namespace ActiveFlux::internal
