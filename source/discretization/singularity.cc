#include <active_flux/base/range.h>
#include <active_flux/discretization/box.h>
#include <active_flux/discretization/singularity.h>
#include <active_flux/numerics/parabola.h>

namespace ActiveFlux::internal
{
namespace
{
/// Differences below this fraction of the values may be rounding errors.
constexpr double noise_of_values = 1e-12;

double median_of(std::vector<double> values)
{
  std::sort(values.begin(), values.end());
  return 0.5 * (values[(values.size() - 1) / 2] + values[values.size() / 2]);
}

/// Which components of `f` are far from the product of parabolas through its nodes.
template <int dim>
std::array<bool, max_components> rough_components(const Field<dim> &f)
{
  constexpr double tolerance = 1e-4;
  std::array<Components, n_nodes<dim>> nodes;
  for (int node = 0; node < n_nodes<dim>; ++node) {
    Position<dim> x;
    for (int d = 0; d < dim; ++d)
      x[d] = 0.5 * (1 + node_offset(node, d));
    nodes[node] = f(x);
  }
  std::array<bool, max_components> are_rough = {};
  for (const auto &probe : {std::array{0.19, 0.27, 0.77}, std::array{0.83, 0.71, 0.21}}) {
    Position<dim> x;
    std::copy_n(probe.begin(), dim, x.begin());
    const Components value = f(x);
    for (std::size_t c = 0; c < value.size(); ++c) {
      Range range;
      for (const Components &q : nodes)
        range.include(q[c]);
      const double predicted = interpolate<dim>([&](const int node) { return nodes[node][c]; }, x);
      if (std::abs(value[c] - predicted) >
          tolerance * (range.upper - range.lower) + noise_of_values * range.magnitude())
        are_rough[c] = true;
    }
  }
  return are_rough;
}

/// Closes in on the highest peak and the deepest well of one component of a function.
template <int dim>
class PeakSearch
{
public:
  PeakSearch(const Field<dim> &f, const int component, const double resolution)
      : f(f), component(component), resolution(resolution)
  {}

  std::optional<Position<dim>> find_unbounded()
  {
    std::vector<Sample> lattice;
    for_each_index(Index<dim>{}, all(intervals + 1), [&](const Index<dim> &index) {
      Position<dim> x;
      for (int d = 0; d < dim; ++d)
        x[d] = 1. * index[d] / intervals;
      lattice.push_back(at(x));
    });
    find_background(lattice);
    const auto [lowest, highest] =
        std::minmax_element(lattice.begin(), lattice.end(), [&](const Sample &a, const Sample &b) {
          return height(a) < height(b);
        });
    for (const auto &[start, sign] : {std::pair{*lowest, -1.}, std::pair{*highest, 1.}})
      if (const auto peak = climb(start, sign); peak && diverges_at(*peak))
        return peak;
    return std::nullopt;
  }

private:
  struct Sample
  {
    Position<dim> x;
    double value;
  };

  /// Of the lattice from which the search starts, along each direction.
  static constexpr int intervals = dim == 1 ? 16 : 4;

  static Index<dim> all(const int n)
  {
    Index<dim> index;
    index.fill(n);
    return index;
  }

  Sample at(const Position<dim> &x) const { return {x, f(x)[component]}; }

  /// A steep background would hide a peak, so heights are measured above its plane.
  double height(const Sample &sample) const
  {
    return sample.value - std::inner_product(slope.begin(), slope.end(), sample.x.begin(), 0.);
  }

  /// Medians over the lattice describe the background, since a peak does not change them much.
  void find_background(const std::vector<Sample> &lattice)
  {
    for (int d = 0, stride = 1; d < dim; ++d, stride *= intervals + 1) {
      std::vector<double> rises;
      for (std::size_t i = 0; i < lattice.size(); ++i)
        if (lattice[i].x[d] < 1.)
          rises.push_back(lattice[i + stride].value - lattice[i].value);
      slope[d] = intervals * median_of(rises);
    }
    std::vector<double> heights(lattice.size());
    std::transform(lattice.begin(), lattice.end(), heights.begin(),
                   [&](const Sample &sample) { return height(sample); });
    const double middle = median_of(heights);
    for (double &deviation : heights)
      deviation = std::abs(deviation - middle);
    relief = 4. * median_of(heights);
  }

  /// A pattern search for the maximum of `sign * height`. It gives up once the heights around the
  /// best point draw together with the step, as they do wherever the slope is finite.
  std::optional<Position<dim>> climb(Sample best, const double sign) const
  {
    constexpr int most_moves = 8;
    std::vector<double> spreads;
    for (int halvings = 1; std::ldexp(1. / intervals, -halvings) > 2. * resolution; ++halvings) {
      const double step = std::ldexp(1. / intervals, -halvings);
      double &spread = spreads.emplace_back();
      for (int moves = 0; moves < most_moves; ++moves) {
        const Position<dim> before = best.x;
        spread = look_around(best, sign, step);
        if (best.x == before)
          break;
      }
      // Three halvings take a finite slope to an eighth, and a logarithm to no less than a third.
      if (halvings > 3 && spread <= 0.2 * spreads[halvings - 4])
        return std::nullopt;
    }
    return best.x;
  }

  /// Moves `best` to the best of its neighbours at the distance `step`. Returns the range of their
  /// heights.
  double look_around(Sample &best, const double sign, const double step) const
  {
    const Sample centre = best;
    Range heights = {height(centre), height(centre)};
    for_each_index(all(-1), all(2), [&](const Index<dim> &offset) {
      Position<dim> x;
      for (int d = 0; d < dim; ++d)
        x[d] = centre.x[d] + step * offset[d];
      if (x == centre.x ||
          std::any_of(x.begin(), x.end(), [](const double s) { return s < 0. || s > 1.; }))
        return;
      const Sample sample = at(x);
      heights.include(height(sample));
      if (sign * height(sample) > sign * height(best))
        best = sample;
    });
    return heights.upper - heights.lower;
  }

  /// Approaches a point from each corner, at distances that fall in a fixed ratio. A logarithm then
  /// changes by equal amounts, a pole by growing ones, and a bounded function by shrinking ones.
  bool diverges_at(const Position<dim> &peak) const
  {
    constexpr int n_changes = 4;
    const double nearest = 256. * resolution;
    const double ratio = std::min(8., std::pow(0.5 / nearest, 1. / n_changes));
    for (int corner = 0; corner < 1 << dim && ratio >= 2.; ++corner) {
      std::array<double, n_changes + 1> values;
      for (int i = 0; i <= n_changes; ++i) {
        Position<dim> x = peak;
        for (int d = 0; d < dim; ++d)
          x[d] += nearest * std::pow(ratio, n_changes - i) * (((corner >> d) & 1) - peak[d]);
        values[i] = at(x).value;
      }
      bool diverges =
          std::abs(values.back() - values[0]) > relief + noise_of_values * std::abs(values[0]);
      for (int i = 1; i < n_changes; ++i)
        diverges = diverges && (values[i + 1] - values[i]) / (values[i] - values[i - 1]) > 0.9;
      if (diverges)
        return true;
    }
    return false;
  }

  const Field<dim> &f;
  int component;
  double resolution;
  Position<dim> slope = {};

  /// About the range of the heights. Where a function depends on the direction alone, as x/r does
  /// at the origin, it changes like a pole beside that point, but by less than this.
  double relief = 0.;
};
} // namespace

template <int dim>
std::optional<Singularity<dim>> find_singularity(const Field<dim> &f, const double rounding)
{
  // The search keeps off the nodes and all other simple fractions of the cell, where a harmless
  // formula such as sin(x)/x may have no value.
  const double resolution = std::max(rounding, 0x1p-36);
  const Field<dim> inside = [&](Position<dim> x) {
    for (double &s : x)
      s += resolution * (1. - M_E * s);
    return f(x);
  };
  const std::array<bool, max_components> are_rough = rough_components<dim>(inside);
  for (int c = 0; c < max_components; ++c)
    if (are_rough[c])
      if (const auto position = PeakSearch<dim>(inside, c, resolution).find_unbounded())
        return Singularity<dim>{c, *position};
  return std::nullopt;
}

template std::optional<Singularity<1>> find_singularity<1>(const Field<1> &, double);
template std::optional<Singularity<2>> find_singularity<2>(const Field<2> &, double);
template std::optional<Singularity<3>> find_singularity<3>(const Field<3> &, double);
} // namespace ActiveFlux::internal
