#include <active_flux/base/threads.h>
#include <active_flux/output/snapshot.h>
#include <active_flux/output/snapshot_size.h>

namespace ActiveFlux::internal
{
template <int dim>
std::vector<std::uint8_t> count_marks(const std::vector<char> &marks, const Solution<dim> &scratch)
{
  const GridStorage<dim> &grid = scratch.grid;
  if (!grid.ranks().any(std::any_of(marks.begin(), marks.end(), [](char c) { return c != 0; })))
    return {};
  const Array &shared = scratch.values.components[0];
  grid.for_each_own_run([&](const std::size_t place, const int first, const int length) {
    for (int slot = first; slot < first + length && place < grid.layout.n_points(); ++slot)
      shared(slot, 0) = marks[slot] != 0 ? 1. : 0.;
  });
  grid.share(shared);

  std::vector<std::uint8_t> counts(grid.layout.n_cells(), 0);
  for_each_chunk(counts.size(), 8192, [&](const std::size_t begin, const std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) {
      const auto slots = grid.slots_of_cell(k);
      for (int node = 0; node < n_nodes<dim>; ++node)
        counts[k] += node != centre_node<dim> && shared(slots[node], 0) > 0.5 ? 1 : 0;
    }
  });
  return counts;
}

template <int dim>
Snapshot<dim>::Snapshot(const Solution<dim> &solution, const double time,
                        const OutputColumns<dim> &columns, const std::vector<std::uint8_t> &limited,
                        const CellColumns &further, const SnapshotFrame &frame)
    : solution(solution), frame(frame),
      n_subdivisions(subdivisions_for(dim, solution.grid.layout.topology->n_cells)), time(time),
      columns(columns), limited(limited), further(further)
{
  Index<dim> extent;
  extent.fill(n_subdivisions + 1);
  for_each_index(Index<dim>{}, extent, [&](const Index<dim> &index) {
    const int point = references.size();
    Position<dim> &x = references.emplace_back();
    for (int d = 0; d < dim; ++d)
      x[d] = 1. * index[d] / n_subdivisions;
    if (n_subdivisions <= 2)
      nodes.push_back(n_subdivisions == 1 ? vertex_node(point) : point);
  });

  const std::size_t n = columns.components.size();
  for (const bool is_average : {false, true})
    for (std::size_t c = 0; c < n; ++c)
      if (const Component &component = columns.components[c]; component.direction <= 0)
        quantities.push_back({component.variable.name + (is_average ? "_average" : ""), c,
                              component.direction == 0, static_cast<std::size_t>(component.length),
                              is_average, frame.scale_of(component.variable.name)});
  for (std::size_t c = 0; c < further.names.size(); ++c)
    quantities.push_back(
        {further.names[c], n + c, false, 1, true, frame.scale_of(further.names[c])});
  quantities.push_back({"limited", n + further.names.size(), false, 1, true, 1.});
}

template <int dim>
std::size_t Snapshot<dim>::n_rows() const
{
  std::size_t count = spacedim;
  for (const Quantity &quantity : quantities)
    count += quantity.n_columns;
  return count;
}

template <int dim>
void Snapshot<dim>::fill(const std::size_t cell, float *data) const
{
  const std::size_t n = columns.components.size();
  thread_local typename Solution<dim>::Nodes states;
  thread_local std::vector<double> at_points, uniform;
  at_points.resize(n * n_points());
  uniform.resize(n + further.names.size() + 1);

  solution.read(cell, states);
  const Shape<dim> shape = shape_of(solution.grid.layout, cell);
  columns.write(shape.centre(), time, states.average, uniform.data());
  for (std::size_t c = 0; c < further.names.size(); ++c)
    uniform[n + c] = further.values[c][cell];
  uniform.back() = limited.empty() ? 0. : limited[cell] / (n_nodes<dim> - 1.);

  for (std::size_t point = 0; point < n_points(); ++point) {
    const Components q = nodes.empty() ? states.combine(basis_at<dim>(references[point]))
                                       : states.values[nodes[point]];
    columns.write(position(shape, point), time, drawn_in(solution.law, q, states.average),
                  &at_points[n * point]);
  }

  for (const Quantity &quantity : quantities)
    for (std::size_t c = quantity.first_column; c < quantity.first_column + quantity.n_columns; ++c)
      for (std::size_t point = 0; point < n_points(); ++point)
        *data++ = static_cast<float>((quantity.is_uniform ? uniform[c] : at_points[n * point + c]) /
                                     quantity.scale);
  fill_positions(shape, data);
}

template <int dim>
Position<dim> Snapshot<dim>::position(const Shape<dim> &shape, const std::size_t point) const
{
  return to_position(shape.origin +
                     (nodes.empty() ? shape.offset(references[point]) : shape.nodes[nodes[point]]));
}

template <int dim>
void Snapshot<dim>::fill_positions(const Shape<dim> &shape, float *data) const
{
  const Topology<dim> &topology = *solution.grid.layout.topology;
  std::fill_n(data, spacedim * n_points(), 0.F);

  for (std::size_t point = 0; point < n_points(); ++point) {
    const Position<dim> x = position(shape, point);
    for (int d = 0; d < dim; ++d) {
      // Neighbours must agree on a point, and near zero floats would show their rounding errors.
      const bool is_zero =
          std::abs(x[d]) <= 1e-15 * std::max(-topology.lower[d], topology.upper[d]);
      data[d * n_points() + point] = static_cast<float>(frame.coordinate(d, is_zero ? 0. : x[d]));
    }
  }
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<std::uint8_t> count_marks(const std::vector<char> &,                        \
                                                 const Solution<dim> &);                           \
  template class Snapshot<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
