#include <active_flux/base/exceptions.h>
#include <active_flux/base/threads.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/output/fit_frame.h>

#include <mutex>

namespace ActiveFlux::internal
{
namespace
{
/// Single precision reaches from 1e-38 to 1e38, so values keep their digits within this many
/// powers of ten from 1.
constexpr int value_decades = 30;

/// ParaView's lighting overflows, and leaves a black picture, for a mesh that is smaller or larger.
constexpr double smallest_mesh = 1e-6, largest_mesh = 1e11;

/// A cell whose edges span this many of the gaps between floats has its shape to 1%, and one
/// whose edges span fewer than the second number has none.
constexpr double gaps_for_shape = 100., gaps_of_collapse = 4.;

bool is_within(const int decades, const double magnitude)
{
  return std::abs(std::log10(magnitude)) <= decades;
}

/// The nearest power of ten, as it is read from its shortest text.
double power_of_ten_near(const double magnitude)
{
  return std::stod(text("1e", std::clamp(std::round(std::log10(magnitude)), -300., 300.)));
}

/// A variable keeps its scale while that serves, or until it is well within the range without one.
double next_scale(const double scale, const double magnitude)
{
  if (magnitude == 0.)
    return scale;
  if (is_within(value_decades / 2, magnitude))
    return 1.;
  if (is_within(value_decades, magnitude / scale))
    return scale;
  return is_within(value_decades, magnitude) ? 1. : power_of_ten_near(magnitude);
}

/// The largest finite magnitude of each variable, over the points and averages of all ranks.
template <int dim>
std::map<std::string, double> largest_values(const Layout<dim> &layout, const double *state,
                                             const double time, const OutputColumns<dim> &columns,
                                             const CellColumns &further)
{
  const std::size_t n = columns.components.size();
  using Row = std::vector<double>;
  const auto include = [n](Row &largest, const Row &row) {
    for (std::size_t c = 0; c < n; ++c)
      if (std::isfinite(row[c]))
        largest[c] = std::max(largest[c], std::abs(row[c]));
  };
  Row total(n);
  std::mutex mutex;
  const auto include_places = [&](const std::size_t begin, const std::size_t end) {
    Row part(n), row(n);
    for (std::size_t i = begin; i < end; ++i) {
      columns.write(columns.further.empty() ? Position<dim>() : position_of(layout, i), time,
                    layout.read(state, layout.place(i)), row.data());
      include(part, row);
    }
    const std::lock_guard lock(mutex);
    include(total, part);
  };
  constexpr std::size_t places_per_task = 16384;
  layout.topology->ranks.together([&] {
    for_each_chunk(layout.n_points() + layout.n_cells(), places_per_task, include_places);
  });
  layout.topology->ranks.max(total.data(), n);

  std::map<std::string, double> by_name;
  for (std::size_t c = 0; c < n; ++c) {
    double &largest = by_name[columns.components[c].variable.name];
    largest = std::max(largest, total[c]);
  }
  for (std::size_t c = 0; c < further.names.size(); ++c) {
    double largest = 0.;
    for (const double x : further.values[c])
      largest = std::max(largest, std::isfinite(x) ? std::abs(x) : 0.);
    by_name[further.names[c]] = layout.topology->ranks.max(largest);
  }
  return by_name;
}

/// Whether some edge spans fewer than `n_gaps` gaps between floats along every axis, after
/// `halvings`.
template <int dim>
bool has_short_edge(const Layout<dim> &layout, const SnapshotFrame &frame, const int halvings,
                    const double n_gaps)
{
  const auto gap = [&](const int d, const double a, const double b) {
    return std::numeric_limits<float>::epsilon() *
           std::max(std::abs(a - frame.origin[d]), std::abs(b - frame.origin[d]));
  };
  const Topology<dim> &topology = *layout.topology;
  double widest_gap = 0.;
  for (int d = 0; d < dim; ++d)
    widest_gap = std::max(widest_gap, gap(d, topology.lower[d], topology.upper[d]));
  if (std::ldexp(topology.shortest_edge, -halvings) >= dim * n_gaps * widest_gap)
    return false;

  bool is_found = false;
  for (std::size_t k = 0; k < layout.n_cells() && !is_found; ++k) {
    const Shape<dim> shape = shape_of(layout, k);
    for (int along = 0; along < dim; ++along)
      for (const int vertex : {0, (1 << dim) - 1}) {
        const Values<dim> a = shape.origin + shape.nodes[vertex_node(vertex)];
        const Values<dim> b = shape.origin + shape.nodes[vertex_node(vertex ^ (1 << along))];
        double span = 0.;
        for (int d = 0; d < dim; ++d)
          if (a[d] != b[d])
            span = std::max(span, std::abs(a[d] - b[d]) / gap(d, a[d], b[d]));
        is_found |= std::ldexp(span, -halvings) < n_gaps;
      }
  }
  return topology.ranks.any(is_found);
}

} // namespace

template <int dim>
void fit_frame_to_mesh(SnapshotFrame &frame, const Layout<dim> &layout, const int levels)
{
  const Position<dim> &lower = layout.topology->lower;
  const Position<dim> &upper = layout.topology->upper;
  const bool needs_origin = has_short_edge(layout, {}, levels, gaps_for_shape);
  Position<dim> reach;
  for (int d = 0; d < dim; ++d) {
    // A mesh that is nearer to zero than it is wide has nothing to gain.
    if (needs_origin && std::max(lower[d], -upper[d]) > upper[d] - lower[d])
      frame.origin[d] = lower[d];
    reach[d] = std::max(std::abs(lower[d] - frame.origin[d]), std::abs(upper[d] - frame.origin[d]));
  }
  const double longest = *std::max_element(reach.begin(), reach.end());
  const double common =
      longest >= smallest_mesh && longest <= largest_mesh ? 1. : power_of_ten_near(longest);
  for (int d = 0; d < dim; ++d)
    frame.scale[d] =
        is_within(value_decades, reach[d] / common) ? common : power_of_ten_near(reach[d]);
}

template <int dim>
void fit_frame_to_state(SnapshotFrame &frame, const Layout<dim> &layout, const double *state,
                        const double time, const OutputColumns<dim> &columns,
                        const CellColumns &further)
{
  frame.loses_cells = has_short_edge(layout, frame, 0, gaps_of_collapse);
  const SnapshotFrame before = frame;
  frame.value_scales.clear();
  for (const auto &[name, magnitude] : largest_values(layout, state, time, columns, further))
    if (const double scale = next_scale(before.scale_of(name), magnitude); scale != 1.)
      frame.value_scales[name] = scale;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void fit_frame_to_mesh(SnapshotFrame &, const Layout<dim> &, int);                      \
  template void fit_frame_to_state(SnapshotFrame &, const Layout<dim> &, const double *, double,   \
                                   const OutputColumns<dim> &, const CellColumns &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
