#include <active_flux/base/threads.h>
#include <active_flux/discretization/ghost_points.h>
#include <active_flux/numerics/parabola.h>
#include <active_flux/schemes/mesh/boundary.h>

#include <utility>

namespace ActiveFlux::internal
{
namespace
{
constexpr std::size_t chunk = 4096;

/// Fetches the values in some slots from the ranks that own them.
class SlotExchange
{
public:
  void request(const int slot, const Exchange::Request &source)
  {
    targets.push_back(slot);
    requests.push_back(source);
  }

  void connect(const Communicator &ranks, const std::function<std::size_t(std::size_t)> &slot_of)
  {
    exchange = {ranks, std::exchange(requests, {}), slot_of};
  }

  void operator()(const Workspace &work, double *values)
  {
    exchange.start(work.n_components, [&](const std::size_t slot, const int c) {
      return values[work.entry(slot, c)];
    });
    exchange.finish(work.n_components, [&](const std::size_t i, const int c, const double x) {
      values[work.entry(targets[i], c)] = x;
    });
  }

private:
  std::vector<int> targets;
  std::vector<Exchange::Request> requests;
  Exchange exchange;
};

class MeshPath : public Path<2>
{
public:
  explicit MeshPath(const Problem<2> &problem)
      : problem(problem), layout(problem.layout),
        kernel(dynamic_cast<const MeshKernel &>(problem.kernel)), ghost_points(layout)
  {
    work.ranks = layout.topology->ranks;
    work.n_components = layout.n_components;
    std::optional<Skeleton> skeleton;
    work.ranks.together([&] {
      skeleton.emplace(problem);
      work.stencils = make_stencils(*skeleton, problem.scheme.evolution);
      boundary.emplace(problem, *skeleton, work);
    });
    allocate();
    connect(*skeleton);
    if (problem.law.abilities().has_source)
      prepare_sources(*skeleton);
  }

  const std::vector<Position<2>> &prescribed_positions() const override
  {
    return boundary->prescribed_positions;
  }

  void equalise_copies(double *state) override
  {
    ghost_points.fetch(state);
    for (const auto &[copy, original] : copies)
      for (int c = 0; c < layout.n_components; ++c)
        state[layout.point(copy)[c]] = ghost_points(original, c);
  }

  void load(const double *state, const int target) override
  {
    for_each_place([&](const std::size_t entry, const std::size_t slot) {
      registers[target][slot] = state[entry];
    });
  }

  void store(const int source, double *state) const override
  {
    for_each_place([&](const std::size_t entry, const std::size_t slot) {
      state[entry] = registers[source][slot];
    });
  }

  StageResult advance(const Stage &stage) override
  {
    work.old_values = registers[stage.in].data();
    work.new_values = registers[stage.out].data();
    boundary->close_walls(work.old_values);
    fetch_ghosts(work, work.old_values);
    boundary->fill_exterior(*stage.during);

    kernel.move_points(work, stage.dt, stage.limits);
    if (problem.scheme.evolution == Evolution::fixpoint) {
      boundary->impose(work.halves.data(), *stage.during, stage.limits);
      boundary->impose(work.new_values, *stage.after, stage.limits);
      constrain(work.halves.data());
      constrain(work.new_values);
      kernel.integrate_fluxes(work);
    } else {
      boundary->close_walls(work.new_values);
      constrain(work.new_values);
    }
    boundary->seal_walls();
    kernel.finish(work, stage.dt, stage.limits);
    if (problem.law.abilities().has_source)
      add_sources(stage);
    return collect(stage);
  }

private:
  void allocate()
  {
    const Slots &slots = work.stencils.slots;
    const int size = padded(slots.size);
    work.first_ghost_cell = slots.first_cell + padded(slots.n_cells);
    for (Buffer *states : {&work.fluxes, &work.halves, &work.safe_fluxes})
      *states = Buffer(work.entry(size));
    for (int r = 0; r < n_registers(problem.scheme); ++r)
      registers.emplace_back(work.entry(size));
    for (Buffer *numbers : {&work.gains, &work.losses, &work.roughness, &work.marks})
      *numbers = Buffer(size);
  }

  void connect(const Skeleton &skeleton)
  {
    const Slots &slots = skeleton.slots;
    const QuadMesh &mesh = skeleton.mesh;
    const auto n_points = static_cast<int>(layout.n_points());
    hanging = skeleton.hanging;
    point_slots.assign(skeleton.point_slots.begin(), skeleton.point_slots.begin() + n_points);

    std::vector<bool> is_filled(slots.first_cell, false);
    std::vector<bool> is_master(slots.first_cell, false);

    for (int p = 0; p < n_points; ++p) {

      is_filled[point_slots[p]] = true;
      if (skeleton.originals[p] != p)
        copies.emplace_back(p, skeleton.originals[p]);
    }
    for (const Skeleton::Hanging &point : hanging)
      is_master[point.far] = true;
    for (std::size_t g = 0; g < mesh.ghost_points.size(); ++g)
      if (const int slot = skeleton.point_slots[n_points + g]; !is_filled[slot]) {
        is_filled[slot] = true;
        fetch_ghosts.request(slot, mesh.ghost_points[g]);
        if (is_master[slot] && slot >= slots.end_of_points())
          fetch_masters.request(slot, mesh.ghost_points[g]);
      }
    for (std::size_t g = 0; g < mesh.ghost_cells.size(); ++g)
      fetch_ghosts.request(work.first_ghost_cell + static_cast<int>(g), mesh.ghost_cells[g]);

    const auto own_slot = [&](const std::size_t place) { return slot_of(place); };
    fetch_ghosts.connect(work.ranks, own_slot);
    fetch_masters.connect(work.ranks, own_slot);
    work.cell_exchange = {work.ranks, mesh.ghost_cells, own_slot};
  }

  /// Calls `f(entry of the state, entry of an array)` for all that this rank owns.
  template <class Function>
  void for_each_place(const Function &f) const
  {
    for_each_chunk(layout.n_points() + layout.n_cells(), chunk,
                   [&](const std::size_t begin, const std::size_t end) {
                     for (std::size_t i = begin; i < end; ++i) {
                       const auto slice = layout.place(i);
                       const std::size_t first = work.entry(slot_of(i));
                       for (int c = 0; c < layout.n_components; ++c)
                         f(slice[c], first + c);
                     }
                   });
  }

  std::size_t slot_of(const std::size_t place) const
  {
    return place < layout.n_points() ? point_slots[place]
                                     : work.stencils.slots.first_cell + place - layout.n_points();
  }

  /// Copies the states in some slots so that each component is consecutive.
  void separate(const double *values, const std::size_t first, const std::size_t length,
                double *target, const std::size_t stride) const
  {
    for (int c = 0; c < work.n_components; ++c)
      for (std::size_t i = 0; i < length; ++i)
        target[c * stride + i] = values[work.entry(first + i, c)];
  }

  /// Applies the hanging-node constraints to proposed point values.
  void constrain(double *values)
  {
    fetch_masters(work, values);
    for (const auto &[target, near, middle, far] : hanging)
      for (int c = 0; c < work.n_components; ++c) {
        const auto q = [&](const int slot) { return values[work.entry(slot, c)]; };
        values[work.entry(target, c)] =
            Parabola<double, double>::interpolating(q(near), q(middle), q(far))(0.25);
      }
  }

  void prepare_sources(const Skeleton &skeleton)
  {
    source_stride = padded(skeleton.slots.size);
    for (Buffer *states : {&source_states, &sources})
      *states = Buffer(work.n_components * source_stride);
    for (const int d : {0, 1}) {
      coordinates[d] = Buffer(source_stride);
      for (int slot = 0; slot < skeleton.slots.end_of_points(); ++slot)
        coordinates[d][slot] = skeleton.positions[slot][d];
      for (int k = 0; k < skeleton.slots.n_cells; ++k)
        coordinates[d][skeleton.slot_of(k, centre_node)] = layout.centres[k][d];
    }
  }

  void add_sources(const Stage &stage)
  {
    const Slots &slots = work.stencils.slots;
    const auto evaluate = [&](const std::size_t first, const std::size_t n) {
      for_each_chunk(n, chunk, [&](const std::size_t begin, const std::size_t end) {
        const std::size_t i = first + begin;
        separate(work.old_values, i, padded(static_cast<int>(end - begin)), &source_states[i],
                 source_stride);
        problem.law.evaluate_source({&source_states[i],
                                     &sources[i],
                                     source_stride,
                                     {&coordinates[0][i], &coordinates[1][i]},
                                     stage.time,
                                     static_cast<int>(end - begin)});
      });
    };
    evaluate(0, slots.end_of_points());
    evaluate(slots.first_cell + slots.to_centre, slots.n_cells);

    for (int c = 0; c < work.n_components; ++c) {
      const double *source = sources.data() + c * source_stride;
      for (int p = 0; p < slots.end_of_points(); ++p)
        work.new_values[work.entry(p, c)] += stage.dt * source[p];
      for (int k = 0; k < slots.n_cells; ++k) {
        const auto cell = work.stencils.cells.view<double>(k);
        const auto at = [&](const int node) { return Values<1>{source[*cell.at(node).slots]}; };
        const std::array<Values<1>, 4> vertices = {at(0), at(1), at(2), at(3)};
        const std::array<Values<1>, 4> edges = {at(4), at(5), at(6), at(7)};
        const Values<1> mean =
            square_mean(vertices, edges, {source[slots.first_cell + k + slots.to_centre]}) +
            skew_excess(vertices, edges, cell.vector(CellColumns::skew));
        work.new_values[work.entry(slots.first_cell + k, c)] += stage.dt * mean[0];
      }
    }
  }

  Survey survey(const int first_slot, const int n_slots) const
  {
    constexpr std::size_t part = 128;
    return survey_in_parts(n_slots, part, [&](const std::size_t begin, const int length) {
      std::array<double, part * max_components> states;
      separate(work.new_values, first_slot + begin, length, states.data(), length);
      return survey_run(problem, {states.data(), std::size_t(length), length},
                        first_slot < work.stencils.slots.first_cell);
    });
  }

  /// The boundary conditions hold for the result of a stage, after it has been mixed with its base.
  StageResult collect(const Stage &stage)
  {
    const Slots &slots = work.stencils.slots;
    const std::array<std::pair<int, int>, 3> ranges = {{{0, slots.n_faces},
                                                        {slots.first_vertex, slots.n_vertices},
                                                        {slots.first_cell, slots.n_cells}}};
    for (const auto &range : ranges)
      for_each_chunk(range.second, chunk, [&](const std::size_t begin, const std::size_t end) {
        const std::size_t first = work.entry(range.first + begin);
        const auto length = static_cast<int>(work.entry(end - begin));
        mix(work.new_values + first, &registers[stage.base][first], stage.base_weight, length, 1,
            length);
      });
    boundary->impose(work.new_values, *stage.after, stage.limits);
    boundary->close_walls(work.new_values);

    StageResult result = {{}, boundary->outflow()};
    if (!stage.is_last)
      return result;
    for (const auto &[first, length] : ranges)
      result.survey.include(survey(first, length));
    if (std::exchange(work.has_marks, false)) {
      std::transform(point_slots.begin(), point_slots.end(), stage.limited,
                     [marks = work.marks.data()](const int slot) { return marks[slot] > 0.; });
      std::fill_n(work.marks.data(), slots.end_of_points(), 0.);
    }
    return result;
  }

  Problem<2> problem;
  const Layout<2> &layout;
  const MeshKernel &kernel;
  Workspace work;
  std::optional<MeshBoundary> boundary;
  std::vector<int> point_slots;
  std::vector<Buffer> registers;
  std::vector<std::pair<int, int>> copies; ///< Points, each with the one that it repeats.
  std::vector<Skeleton::Hanging> hanging;
  GhostPoints ghost_points;
  SlotExchange fetch_ghosts, fetch_masters;
  Buffer source_states, sources; ///< Their components lie `source_stride` apart.
  std::ptrdiff_t source_stride = 0;
  std::array<Buffer, 2> coordinates;
};
} // namespace

std::unique_ptr<Path<2>> make_mesh_path(const Problem<2> &problem)
{
  return std::make_unique<MeshPath>(problem);
}
} // namespace ActiveFlux::internal
