#include <active_flux/base/threads.h>
#include <active_flux/schemes/box/sources.h>
#include <active_flux/schemes/box/tile_plan.h>

#include <atomic>
#include <cstring>
#include <utility>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
class BoxPath : public Path<dim>
{
  using Plan = TilePlan<dim>;
  using Run = typename Plan::Run;
  using Shape = TileShape<dim>;

public:
  explicit BoxPath(const Problem<dim> &problem)
      : problem(problem), layout(problem.layout), box(*layout.topology->box), sides(problem),
        tiling(*layout.topology, n, n_useful_workers()),
        plan(plan_tiles(*layout.topology, tiling, sides)), surveys(plan.tiles.size()),
        outflows(n * plan.n_faces), ghosts(n * plan.ghosts.size()), exchange(connect())
  {
    while (tiles.size() < std::min<std::size_t>(n_useful_workers(), plan.tiles.size()))
      tiles.emplace_back(n);
    for (int r = 0; r < n_registers(problem.scheme); ++r) {
      registers.emplace_back(tiling.register_size());
      std::fill_n(registers[r].data(), tiling.register_size(), 0.); // Page faults are set-up.
    }
    if constexpr (dim == 1)
      extend_widths();
  }

  const std::vector<Position<dim>> &prescribed_positions() const override
  {
    return plan.prescribed_positions;
  }

  void load(const double *state, const int target) override
  {
    for_each_tile(0, plan.tiles.size(), [&](int, const Plan &tile) {
      for (const Run &run : tile.own) {
        const auto slice = layout.place(run.first);
        copy(state + slice.first, slice.stride, at(target, tile, run), Shape::plane, run.length);
      }
      close_walls(tile, target);
    });
  }

  void store(const int source, double *state) const override
  {
    for_each_tile(0, plan.tiles.size(), [&](int, const Plan &tile) {
      for (const Run &run : tile.own) {
        const auto slice = layout.place(run.first);
        copy(at(source, tile, run), Shape::plane, state + slice.first, slice.stride, run.length);
      }
    });
  }

  StageResult advance(const Stage &stage) override
  {
    // The ghosts travel while the tiles that do without them are computed.
    const auto advance = [&](const int worker, const Plan &tile) {
      advance_tile(tiles[worker], tile, stage);
    };
    exchange.start(n, [&](const std::size_t entry, const int c) {
      return registers[stage.in][entry + c * Shape::plane];
    });
    for_each_tile(0, plan.n_inner, advance);
    exchange.finish(n, [&](const std::size_t g, const int c, const double x) {
      ghosts[g + c * plan.ghosts.size()] = x;
    });
    for_each_tile(plan.n_inner, plan.tiles.size(), advance);

    StageResult total = {{}, Components(n, 0.)};
    for (const Survey &survey : surveys)
      total.survey.include(survey);
    for (std::size_t face = 0; face < plan.n_faces; ++face)
      for (int c = 0; c < n; ++c)
        total.outflow[c] += outflows[n * face + c];
    return total;
  }

private:
  /// Starting a thread's task costs about as much as a few thousand cell updates.
  int n_useful_workers() const
  {
    return static_cast<int>(std::min<std::size_t>(n_threads(), 1 + layout.n_cells() / 8192));
  }

  Exchange connect() const
  {
    const Topology<dim> &topology = *layout.topology;
    const std::vector<int> owners =
        find_owners(topology.ranks, box.n_places(), topology.share.ranges, plan.ghosts);
    std::vector<Exchange::Request> requests;
    for (std::size_t g = 0; g < owners.size(); ++g)
      requests.push_back({owners[g], plan.ghosts[g]});
    return {topology.ranks, requests, [&](const std::size_t number) {
              const auto [kind, index] = box.locate(number);
              return tiling.entry(kind, index);
            }};
  }

  void extend_widths()
  {
    const int n_cells = box.n_cells(0);
    for (int i = -Shape::halo; i < n_cells + 1 + Shape::halo; ++i) {
      const int folded = (i % (2 * n_cells) + 2 * n_cells) % (2 * n_cells);
      widths.push_back(box.widths[0][folded < n_cells       ? folded
                                     : sides.is_periodic(0) ? folded - n_cells
                                                            : 2 * n_cells - 1 - folded]);
      inverse_widths.push_back(1. / widths.back());
    }
    if (std::equal(widths.begin() + 1, widths.end(), widths.begin())) {
      for (Tile<dim> &tile : tiles) {
        std::fill_n(tile.widths() - Shape::halo, Shape::max_pitch, widths[0]);
        std::fill_n(tile.inverse_widths() - Shape::halo, Shape::max_pitch, inverse_widths[0]);
      }
      widths = inverse_widths = {};
    }
  }

  /// Calls `f(worker, plan)` for some of the tiles, on several threads.
  template <class Function>
  void for_each_tile(const std::size_t begin, const std::size_t end, const Function &f) const
  {
    std::atomic<std::size_t> next = begin;
    if (begin < end)
      run_workers(static_cast<int>(tiles.size()), [&](const int worker) {
        for (std::size_t t = next++; t < end; t = next++)
          f(worker, plan.tiles[t]);
      });
  }

  /// The first component, in a register, of something in a tile that has a kind and an offset.
  template <class Where>
  double *at(const int which, const Plan &tile, const Where &where) const
  {
    return registers[which].data() + tiling.first_entry(tile.tile, where.kind) + where.offset;
  }

  /// Copies all components of a run.
  void copy(const double *source, const std::size_t source_stride, double *target,
            const std::size_t target_stride, const int length) const
  {
    // Most runs cross a halo, and a call would cost more than their copy.
    for (int c = 0; c < n; ++c, source += source_stride, target += target_stride)
      if (length == Shape::halo)
        std::memcpy(target, source, sizeof(double) * Shape::halo);
      else
        std::copy_n(source, length, target);
  }

  static Position<dim> normal_of(const int side)
  {
    Position<dim> normal = {};
    normal[side / 2] = side % 2 == 0 ? -1. : 1.;
    return normal;
  }

  void advance_tile(Tile<dim> &tile, const Plan &own_plan, const Stage &stage)
  {
    const std::size_t first = tiling.first_entry(own_plan.tile);
    tile.move_to(tiling.frames[own_plan.tile], &registers[stage.in][first],
                 &registers[stage.out][first]);
    fill_halo(tile, own_plan, stage);
    describe_surroundings(tile, own_plan, stage);
    problem.kernel.advance(tile, stage.dt, stage.limits);
    if (has_source)
      add_sources(problem.law, box, tile, stage.time, stage.dt);
    for (int kind = 0; kind < n_kinds<dim>; ++kind) {
      const std::size_t start = tiling.first_entry(own_plan.tile, kind) - Shape::lead;
      mix(&registers[stage.out][start], &registers[stage.base][start], stage.base_weight,
          tile.n_rows() * tile.pitch(), n, Shape::plane);
    }
    close_boundary(own_plan, stage);
    report(tile, own_plan, stage);
  }

  void fill_halo(Tile<dim> &tile, const Plan &own_plan, const Stage &stage) const
  {
    for (const Run &run : own_plan.halo)
      copy(&registers[stage.in][run.first], Shape::plane, tile.old_values(run.kind) + run.offset,
           Shape::plane, run.length);
    for (const Run &run : own_plan.ghosts)
      copy(&ghosts[run.first], plan.ghosts.size(), tile.old_values(run.kind) + run.offset,
           Shape::plane, run.length);
    sides.apply(own_plan.rules, tile);
  }

  /// Tells a tile the sizes of its cells, and the states on its boundary.
  void describe_surroundings(Tile<dim> &tile, const Plan &own_plan, const Stage &stage) const
  {
    for (int d = 0; d < dim; ++d)
      tile.cell_size[d] = box.widths[d][0];
    if (!widths.empty()) {
      const int length = tile.size[0] + 2 * Shape::halo;
      std::copy_n(&widths[tile.origin[0]], length, tile.widths() - Shape::halo);
      std::copy_n(&inverse_widths[tile.origin[0]], length, tile.inverse_widths() - Shape::halo);
    }

    tile.prescribed_points.clear();
    if (problem.scheme.evolution != Evolution::flux_splitting)
      for (const auto &[side, kind, offset, number, is_own] : own_plan.prescribed)
        tile.prescribed_points.push_back(
            {kind, offset, normal_of(side), (*stage.during)[number], (*stage.after)[number]});
    tile.boundary_faces.clear();
    for (auto [face, number] : own_plan.boundary_faces) {
      face.prescribed = number ? &(*stage.during)[*number] : nullptr;
      tile.boundary_faces.push_back(face);
    }
  }

  /// Makes the new point values satisfy the boundary conditions.
  void close_boundary(const Plan &tile, const Stage &stage) const
  {
    // A 1D evolution operator has needed the prescribed states for its fluxes already.
    if (dim > 1 || problem.scheme.evolution == Evolution::flux_splitting)
      for (const auto &point : tile.prescribed)
        if (point.is_own) {
          double *values = at(stage.out, tile, point);
          layout.write(values, {0, Shape::plane},
                       problem.kernel.impose(layout.read(values, {0, Shape::plane}),
                                             (*stage.after)[point.number], normal_of(point.side),
                                             stage.limits));
        }
    close_walls(tile, stage.out);
  }

  /// A point on a wall lies on the jump between the data and their image, and takes the mean.
  void close_walls(const Plan &tile, const int which) const
  {
    for (const auto &point : tile.walls)
      for (int c = 0; c < n; ++c)
        if (sides.wall_parity(point.direction, c) < 0.)
          at(which, tile, point)[c * Shape::plane] = 0.;
  }

  /// Notes what the result of the stage needs to know of a tile.
  void report(Tile<dim> &tile, const Plan &own_plan, const Stage &stage)
  {
    Survey survey;
    if (stage.is_last)
      for (const Run &run : own_plan.own)
        survey.include(survey_run(problem, {at(stage.out, own_plan, run), Shape::plane, run.length},
                                  run.kind != cell_kind<dim>));
    surveys[own_plan.tile] = survey;

    for (const auto &face : own_plan.faces)
      for (int c = 0; c < n; ++c)
        outflows[n * face.number + c] =
            face.area * tile.fluxes(face.direction)[face.offset + c * Shape::plane];

    if (!std::exchange(tile.has_marks, false))
      return;
    for (const Run &run : own_plan.own)
      if (run.kind != cell_kind<dim>)
        std::transform(stage.limited + run.first, stage.limited + run.first + run.length,
                       tile.marks(run.kind) + run.offset, stage.limited + run.first,
                       [](const char was, const double mark) { return was | char{mark > 0.}; });
    for (int kind = 0; kind < cell_kind<dim>; ++kind)
      std::fill_n(tile.marks(kind) - Shape::lead, tile.n_rows() * tile.pitch(), 0.);
  }

  Problem<dim> problem;
  const Layout<dim> &layout;
  const int n = layout.n_components;
  const bool has_source = problem.law.abilities().has_source;
  const Box<dim> &box;
  BoxSides<dim> sides;
  Tiling<dim> tiling;
  BoxPlan<dim> plan;
  std::vector<Buffer> registers;
  std::vector<Tile<dim>> tiles; ///< One for each thread.
  std::vector<Survey> surveys;  ///< One for each plan.

  /// Through each face, so that the order of their sum does not depend on the threads.
  std::vector<double> outflows;

  std::vector<double> ghosts;
  Exchange exchange;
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
