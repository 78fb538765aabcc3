#include <active_flux/base/exceptions.h>
#include <active_flux/base/noise.h>
#include <active_flux/base/threads.h>
#include <active_flux/discretization/cell_mean.h>
#include <active_flux/discretization/piecewise_field.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/discretization/topology.h>

#include <cmath>
#include <mutex>

namespace ActiveFlux
{
namespace
{
/// Directions to the sides of a point, in groups with one in each quadrant or octant. They avoid
/// the axes and the diagonals, along which jumps often run, and the set has all symmetries of a
/// cell.
template <int dim>
std::vector<Position<dim>> sides()
{
  Position<dim> lengths;
  for (int d = 0; d < dim; ++d)
    lengths[d] = 1 << d;
  std::vector<Position<dim>> directions;
  do {
    for (int signs = 0; signs < 1 << dim; ++signs) {
      Position<dim> &direction = directions.emplace_back(lengths);
      for (int d = 0; d < dim; ++d)
        direction[d] *= internal::extends(signs, d) ? 1. : -1.;
    }
  } while (std::next_permutation(lengths.begin(), lengths.end()));
  return directions;
}

/// The mean of a power of two of states, exactly their value if all are equal.
Components pairwise_mean(const Components *states, const std::size_t n)
{
  if (n == 1)
    return states[0];
  Components mean;
  internal::add(mean, 0.5, pairwise_mean(states, n / 2));
  internal::add(mean, 0.5, pairwise_mean(states + n / 2, n / 2));
  return mean;
}

bool are_close(const Components &a, const Components &b)
{
  return std::equal(a.begin(), a.end(), b.begin(), [](const double x, const double y) {
    return std::abs(x - y) <= 1e-9 * std::abs(x);
  });
}

/// The directions in which each point of a general mesh has a periodic copy: its sides may be
/// periodic only in part. The list is empty for a box.
template <int dim>
std::vector<std::array<bool, dim>> periodic_points(const Layout<dim> &layout)
{
  std::vector<std::array<bool, dim>> directions;
  const internal::GeneralMesh<dim> &mesh = layout.topology->mesh;
  directions.resize(mesh.positions.size());
  for (const auto &cell : mesh.cells)
    for (int side = 0; side < 2 * dim; ++side)
      if (cell.links[side].is_periodic) {
        const auto normal =
            internal::unit(cell.shape.area(side, internal::midpoint_node<dim>(side)));
        for (int d = 0; d < dim; ++d)
          for (int j = 0; j < internal::n_nodes<dim - 1> && std::abs(normal[d]) > 0.75; ++j)
            directions[cell.points[internal::side_node(side, j)]][d] = true;
      }
  return directions;
}

template <int dim>
class Sampler
{
public:
  Sampler(const Layout<dim> &layout, const Field<dim> &field,
          const std::array<bool, std::size_t{dim}> &periodic)
      : periodic(periodic), layout(layout), topology(*layout.topology), field(field),
        has_periodic_ends(periodic), tiny(internal::tiny_distances(topology)),
        inset(internal::tiny_fraction(topology))
  {}

  /// The value at a point, or on a jump the mean of those around it.
  Components point_value(const std::size_t p)
  {
    static const std::vector<Position<dim>> directions = sides<dim>();
    const Position<dim> point = internal::position_of(layout, p);
    const internal::NoisePlace place(key_of(point));
    const auto mean_of_group = [&](const std::size_t first) {
      for (std::size_t s = 0; s < around.size(); ++s) {
        Position<dim> x = point;
        for (int d = 0; d < dim; ++d)
          x[d] += tiny[d] * directions[first + s][d];
        around[s] = value_at(x);
      }
      return pairwise_mean(around.data(), around.size());
    };

    // One group shows whether there is a jump.
    Components mean = mean_of_group(0);
    if (std::all_of(around.begin(), around.end(),
                    [&](const Components &q) { return are_close(q, around[0]); }))
      return mean;
    for (std::size_t n_groups = 1; n_groups * around.size() < directions.size(); ++n_groups) {
      const Components next = mean_of_group(n_groups * around.size());
      for (std::size_t c = 0; c < mean.size(); ++c)
        mean[c] += (next[c] - mean[c]) / static_cast<double>(n_groups + 1);
    }
    return mean;
  }

  Components average(const std::size_t k, Components scale)
  {
    const Position<dim> centre = internal::position_of(layout, layout.n_points() + k);
    const internal::NoisePlace place(key_of(centre));
    const auto mean_of = [&](const Field<dim> &f) {
      // The range and the rule must not depend on how the cell is turned.
      const auto probe = [&](const Position<dim> &r) {
        is_probing = true;
        const Components q = f(r);
        is_probing = false;
        return q;
      };
      return internal::unit_cell_mean<dim>(f, inset, scale, rule ? rule->effort() : 1., probe,
                                           rule ? rule->slack() : 0.);
    };
    if (!topology.box) {
      const auto &cell = topology.mesh.cells[k];
      const auto value = [&](const Position<dim> &r) {
        return value_at(internal::to_position(cell.shape.origin + cell.shape.offset(r)));
      };
      if (!topology.mesh.has_own_weights)
        return mean_of(value);
      // Where there is room, the same rule measures the volume, so that a constant is exact.
      const std::size_t n = layout.n_components;
      const std::size_t size = std::min<std::size_t>(n + 1, max_components);
      scale.resize(size, 1.);
      const Components sums = mean_of([&](const Position<dim> &r) {
        Components q = value(r);
        q.resize(size, 1.);
        Components weighted;
        internal::add(weighted, cell.shape.density(r, topology.geometry()) / cell.volume, q);
        return weighted;
      });
      Components mean(n);
      for (std::size_t c = 0; c < n; ++c)
        mean[c] = n < size ? sums[c] / sums[n] : sums[c];
      return mean;
    }
    const auto widths = internal::shape_of(layout, k).nodes.back();
    return mean_of([&](Position<dim> x) {
      for (int d = 0; d < dim; ++d)
        x[d] = centre[d] + (x[d] - 0.5) * widths[d];
      return value_at(x);
    });
  }

  /// Sets those of some `places` that are marked to `value(*this, place)`.
  template <class Function>
  void fill(double *state, const std::size_t begin, const std::size_t end,
            const std::vector<bool> &places, const Function &value)
  {
    for_each_run(begin, end, [&](const std::size_t first, const std::size_t stop) {
      const auto is_wanted = [&](const std::size_t i) { return places.empty() || places[i]; };
      std::size_t i = first;
      while (i < stop && !is_wanted(i))
        ++i;
      if (i == stop)
        return;
      const Components mean = value(*this, i);
      for (const Components q = rule ? rule->settled(mean) : mean; i < stop; ++i)
        if (is_wanted(i))
          layout.write(state, layout.place(i), q);
    });
  }

  std::unique_ptr<internal::MeanRule> rule; ///< May be null.
  Range range;                              ///< Of the first component of all values met.
  std::array<bool, std::size_t{dim}> periodic;

private:
  using Extent = std::array<Position<dim>, 2>;

  /// How far beyond a place the field is evaluated, in tiny distances.
  static constexpr double reach = 2 << dim;

  Extent extent_of(const std::size_t place) const
  {
    if (place < layout.n_points()) {
      const Position<dim> x = internal::position_of(layout, place);
      return {x, x};
    }
    const auto shape = internal::shape_of(layout, place - layout.n_points());
    return {internal::to_position(shape.origin),
            internal::to_position(shape.origin + shape.nodes.back())};
  }

  /// Calls `f(begin, end)` for runs that cover some points or some cells. All places of a run would
  /// get the same bits, since the field is constant around them.
  template <class Function>
  void for_each_run(const std::size_t begin, const std::size_t end, const Function &f) const
  {
    const auto *piecewise = field.template target<internal::PiecewiseField<dim>>();
    // On a general mesh, the average of a constant depends on the cell by a rounding error.
    const bool has_runs = piecewise != nullptr && (begin < layout.n_points() || topology.box);
    constexpr std::size_t longest = 256;
    std::vector<Extent> extents;
    for (std::size_t first = begin; first < end; first += longest) {
      const std::size_t n = std::min(longest, end - first);
      extents.clear();
      for (std::size_t i = first; i < first + n; ++i)
        if (has_runs)
          extents.push_back(extent_of(i));
        else
          f(i, i + 1);
      if (has_runs)
        divide(*piecewise, extents.data(), first, n, f);
    }
  }

  template <class Function>
  void divide(const internal::PiecewiseField<dim> &piecewise, const Extent *extents,
              const std::size_t first, const std::size_t n, const Function &f) const
  {
    auto [lower, upper] = extents[0];
    bool may_wrap = false;
    for (int d = 0; d < dim; ++d) {
      for (std::size_t i = 1; i < n; ++i) {
        lower[d] = std::min(lower[d], extents[i][0][d]);
        upper[d] = std::max(upper[d], extents[i][1][d]);
      }
      lower[d] -= reach * tiny[d];
      upper[d] += reach * tiny[d];
      may_wrap = may_wrap || (has_periodic_ends[d] &&
                              (lower[d] < topology.lower[d] || upper[d] > topology.upper[d]));
    }
    constexpr std::size_t shortest = 8;
    if (!may_wrap && piecewise.is_constant_in(lower, upper)) {
      f(first, first + n);
    } else if (n > shortest) {
      divide(piecewise, extents, first, n / 2, f);
      divide(piecewise, extents + n / 2, first + n / 2, n - n / 2, f);
    } else {
      for (std::size_t i = first; i < first + n; ++i)
        f(i, i + 1);
    }
  }

  /// Names a place in a way that depends neither on the units nor on rounding errors.
  std::uint64_t key_of(const Position<dim> &x) const
  {
    constexpr double n_marks = 1 << 30;
    std::uint64_t key = 0;
    for (int d = 0; d < dim; ++d) {
      const double mark = std::round(n_marks * (x[d] - topology.lower[d]) /
                                     (topology.upper[d] - topology.lower[d]));
      key = internal::mixed(key, {periodic[d] && mark == n_marks ? 0. : mark});
    }
    return key;
  }

  Components value_at(Position<dim> x)
  {
    for (int d = 0; d < dim; ++d) {
      const double lower = topology.lower[d];
      const double upper = topology.upper[d];
      // A curved cell may bulge beyond all of its nodes.
      if (x[d] < lower - reach * tiny[d] || x[d] > upper + reach * tiny[d])
        continue;
      if (x[d] < lower)
        x[d] = periodic[d] ? upper - (lower - x[d]) : lower + (lower - x[d]);
      else if (x[d] > upper)
        x[d] = periodic[d] ? lower + (x[d] - upper) : upper - (x[d] - upper);
    }
    Components q = field(x);
    if (static_cast<int>(q.size()) != layout.n_components)
      throw InputError(
          internal::text("a field has ", q.size(), " components, not ", layout.n_components));
    if (is_probing)
      return q;
    range.include(q[0]);
    if (rule)
      rule->meet(q);
    return q;
  }

  const Layout<dim> &layout;
  const internal::Topology<dim> &topology;
  const Field<dim> &field;
  const std::array<bool, std::size_t{dim}> has_periodic_ends;
  Position<dim> tiny;
  double inset;
  bool is_probing = false; ///< Whether the values are kept from the range and the rule.

  std::array<Components, std::size_t{1} << dim> around;
};
} // namespace

template <int dim>
Position<dim> internal::tiny_distances(const Topology<dim> &topology)
{
  Position<dim> tiny;
  for (int d = 0; d < dim; ++d)
    tiny[d] = 32. * std::numeric_limits<double>::epsilon() *
              Range{topology.lower[d], topology.upper[d]}.magnitude();
  // All directions take the largest, unless the mesh is too thin along one to neglect that.
  const double largest = *std::max_element(tiny.begin(), tiny.end());
  for (int d = 0; d < dim; ++d)
    tiny[d] = std::clamp(1e-12 * (topology.upper[d] - topology.lower[d]), tiny[d], largest);
  return tiny;
}

template <int dim>
double internal::tiny_fraction(const Topology<dim> &topology)
{
  const Position<dim> tiny = tiny_distances(topology);
  return *std::min_element(tiny.begin(), tiny.end()) / topology.shortest_edge;
}

template <int dim>
Range internal::sample_physical(const Layout<dim> &layout, const Field<dim> &field, double *state,
                                const std::array<bool, std::size_t{dim}> &periodic,
                                const Sampling &sampling)
{
  const internal::Communicator &ranks = layout.topology->ranks;
  Range range;
  std::mutex mutex;
  const auto sample_each = [&](const std::size_t first, const std::size_t n, const auto &value) {
    ranks.together([&] {
      internal::for_each_chunk(n, 1024, [&](const std::size_t begin, const std::size_t end) {
        Sampler<dim> sampler(layout, field, periodic);
        if (sampling.make_rule)
          sampler.rule = sampling.make_rule();
        sampler.fill(state, first + begin, first + end, sampling.places, value);
        const std::lock_guard lock(mutex);
        range.include(sampler.range);
      });
    });
  };

  const auto joined = periodic_points(layout);
  sample_each(0, layout.n_points(), [&](Sampler<dim> &sampler, const std::size_t p) {
    for (int d = 0; d < dim && !joined.empty(); ++d)
      sampler.periodic[d] = periodic[d] && joined[p][d];
    return sampler.point_value(p);
  });
  Components scale(layout.n_components, 0.);
  for (int c = 0; c < layout.n_components; ++c)
    for (std::size_t p = 0; p < layout.n_points(); ++p)
      scale[c] = std::max(scale[c], 0.01 * std::abs(state[layout.point(p)[c]]));
  ranks.max(scale.begin(), scale.size());
  sample_each(layout.n_points(), layout.n_cells(), [&](Sampler<dim> &sampler, const std::size_t i) {
    return sampler.average(i - layout.n_points(), scale);
  });
  return {ranks.min(range.lower), ranks.max(range.upper)};
}

template <int dim>
Range sample(const Layout<dim> &layout, const Field<dim> &field, double *state,
             const std::array<bool, std::size_t{dim}> &periodic)
{
  const Range range = internal::sample_physical<dim>(layout, field, state, periodic, {});
  if (layout.means == Means::reference)
    layout.convert_means(state, Means::reference);
  return range;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Position<dim> internal::tiny_distances(const Topology<dim> &);                          \
  template double internal::tiny_fraction(const Topology<dim> &);                                  \
  template Range sample<dim>(const Layout<dim> &, const Field<dim> &, double *,                    \
                             const std::array<bool, dim> &);                                       \
  template Range internal::sample_physical<dim>(const Layout<dim> &, const Field<dim> &, double *, \
                                                const std::array<bool, dim> &, const Sampling &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
