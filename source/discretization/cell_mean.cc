#include <active_flux/discretization/box.h>
#include <active_flux/discretization/cell_mean.h>
#include <active_flux/numerics/parabola.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

namespace ActiveFlux::internal
{
namespace
{
/// Turns the mean of `count - 1` states into that of `count`, which is exact if all are equal.
void update_mean(Components &mean, const Components &next, const int count)
{
  mean.resize(next.size(), 0.);
  for (std::size_t c = 0; c < mean.size(); ++c)
    mean[c] += (next[c] - mean[c]) / count;
}

/// The mean of a function of one variable over [0, 1]. It makes `splits_left` negative if it gives
/// up, because that is used up or because it needs more than `max_splits` itself.
template <class Function>
class LineMean
{
public:
  LineMean(const Function &f, const double inset, const Components &scale, const double tolerance,
           const int max_splits, int &splits_left)
      : f(f), inset(inset), scale(scale), tolerance(tolerance), own_splits_left(max_splits),
        splits_left(splits_left)
  {}

  Components operator()() { return mean({0., f(inset)}, {1., f(1. - inset)}); }

private:
  struct Sample
  {
    double x;
    Components value;
  };

  /// A step counts as a jump if it makes up this share of the change of the data around it.
  static constexpr double share_of_jump = 0.9;

  Sample at(const double x) const { return {x, f(x)}; }

  /// The rules of Gauss and of Lobatto have degree five and disagree wherever a jump lies between
  /// the ends. Their errors cancel in a weighted mean, which has degree seven.
  Components mean(const Sample &a, const Sample &b)
  {
    const double middle = 0.5 * (a.x + b.x);
    const double radius = 0.5 * (b.x - a.x);
    const double gauss_node = radius * std::sqrt(0.6);
    const double lobatto_node = radius * std::sqrt(0.2);
    const std::array<Sample, 7> nodes = {
        a,          at(middle - gauss_node),   at(middle - lobatto_node),
        at(middle), at(middle + lobatto_node), at(middle + gauss_node),
        b};
    const Components &centre = nodes[3].value;
    Components result = centre;
    Components sizes = scale;
    bool resolved = true;
    for (std::size_t c = 0; c < centre.size(); ++c) {
      const auto pair = [&](const int i) {
        return (nodes[i].value[c] - centre[c]) + (nodes[6 - i].value[c] - centre[c]);
      };
      const double gauss = 5. / 18. * pair(1);
      const double lobatto = 5. / 12. * pair(2) + 1. / 12. * pair(0);
      result[c] += 4. / 7. * gauss + 3. / 7. * lobatto;
      sizes[c] =
          std::max({scale[c], std::abs(centre[c]), std::abs(a.value[c]), std::abs(b.value[c])});
      resolved = resolved && !((b.x - a.x) * std::abs(gauss - lobatto) > tolerance * sizes[c]);
    }
    if (resolved || radius < inset || !may_split())
      return result;

    std::array<double, 6> steps;
    for (std::size_t i = 0; i < steps.size(); ++i)
      steps[i] = distance(nodes[i], nodes[i + 1], sizes);
    const std::size_t i = std::max_element(steps.begin(), steps.end()) - steps.begin();
    if (steps[i] > share_of_jump * std::accumulate(steps.begin(), steps.end(), 0.))
      return mean_across_jump(a, nodes[i], nodes[i + 1], b, sizes);
    result = mean(a, nodes[3]);
    update_mean(result, mean(nodes[3], b), 2);
    return result;
  }

  /// Closes in on a jump between `left` and `right` with one value for each halving, where the
  /// rules would take ten.
  Components mean_across_jump(const Sample &a, Sample left, Sample right, const Sample &b,
                              const Components &sizes)
  {
    const auto is_narrow = [&] {
      const double width = right.x - left.x;
      return width < 2. * inset || width * distance(left, right, sizes) < 0.25 * tolerance;
    };
    for (int halvings = 1; !is_narrow() && (halvings % 10 != 0 || may_split()); ++halvings) {
      const Sample middle = at(0.5 * (left.x + right.x));
      const double before = distance(left, middle, sizes), after = distance(middle, right, sizes);
      if (!(std::max(before, after) > share_of_jump * (before + after)))
        break;
      (before > after ? right : left) = middle;
    }
    Components inner = left.value;
    if (is_narrow())
      update_mean(inner, right.value, 2);
    else
      inner = mean(left, right);

    // Differences from the longer side keep a constant exact, and the digits of a small value.
    const double length = b.x - a.x;
    const bool is_late = left.x - a.x > b.x - right.x;
    const Components base = is_late ? mean(a, left) : mean(right, b);
    const double rest = is_late ? b.x - right.x : left.x - a.x;
    const Components other = rest == 0. ? base : is_late ? mean(right, b) : mean(a, left);
    Components result = base;
    for (std::size_t c = 0; c < base.size(); ++c)
      result[c] +=
          (right.x - left.x) / length * (inner[c] - base[c]) + rest / length * (other[c] - base[c]);
    return result;
  }

  static double distance(const Sample &a, const Sample &b, const Components &sizes)
  {
    double largest = 0.;
    for (std::size_t c = 0; c < a.value.size(); ++c)
      largest = std::max(largest, quotient_or(std::abs(a.value[c] - b.value[c]), sizes[c], 0.));
    return largest;
  }

  bool may_split()
  {
    splits_left = --own_splits_left < 0 ? -1 : splits_left - 1;
    return splits_left >= 0;
  }

  const Function &f;
  double inset;
  const Components &scale;
  double tolerance;
  int own_splits_left;
  int &splits_left;
};

/// The tolerances of the mean, relative to the size of the data. A jump costs a number of values
/// that grows with their logarithm to the power of the dimension.
struct Tolerances
{
  double parabola; ///< For the distance from a product of parabolas.
  double inner, outer;
  int max_line_splits, max_splits; ///< Along one line, and in the whole cell.
  int lattice;                     ///< The values along each side, if those do not suffice.
};

constexpr std::array<Tolerances, 3> tolerances = {{{0., 1e-13, 1e-13, 1000, 1000, 1024},
                                                   {3e-6, 1e-7, 1e-6, 120, 20000, 32},
                                                   {1e-3, 1e-4, 1e-3, 40, 20000, 12}}};

template <int dim>
using NodeValues = std::array<Components, n_nodes<dim>>;

/// The mean from the nodes and 2^dim more values, if `f` is close to a product of parabolas. The
/// rules of Simpson and of Gauss with two nodes have degree three, and a weighted mean has five.
template <int dim>
std::optional<Components> quick_mean(const Field<dim> &f, const NodeValues<dim> &nodes,
                                     const Components &scale)
{
  const Components &centre = nodes[n_nodes<dim> / 2];
  Components excess(centre.size(), 0.);
  bool is_close = true; // All corners are visited, so that the values met are symmetric.
  for (int corner = 0; corner < 1 << dim; ++corner) {
    Position<dim> x;
    for (int d = 0; d < dim; ++d)
      x[d] = 0.5 + (((corner >> d) & 1) != 0 ? 1. : -1.) * std::sqrt(1. / 12.);
    const Components value = f(x);
    for (std::size_t c = 0; c < centre.size(); ++c) {
      const double predicted = interpolate<dim>([&](const int node) { return nodes[node][c]; }, x);
      is_close =
          is_close && std::abs(value[c] - predicted) <=
                          tolerances[dim - 1].parabola * std::max(scale[c], std::abs(centre[c]));
      excess[c] += 0.4 * (predicted - centre[c]) + 0.6 * (value[c] - centre[c]);
    }
  }
  if (!is_close)
    return std::nullopt;
  Components mean = centre;
  add(mean, std::ldexp(1., -dim), excess);
  return mean;
}

struct Accuracy
{
  double inset;
  Components scale;
  int max_splits;
  double slack = 1.; ///< A factor on the tolerances.
};

/// The mean over the directions `order[0]` to `order[depth]`, at `x` in the others.
template <int depth, int dim>
Components iterated_mean(const Field<dim> &f, Position<dim> x, const std::array<int, dim> &order,
                         const Accuracy &accuracy, int &splits_left)
{
  const auto along = [&](const double s) {
    x[order[depth]] = s;
    if constexpr (depth == 0)
      return f(x);
    else
      return iterated_mean<depth - 1, dim>(f, x, order, accuracy, splits_left);
  };
  const Tolerances &tolerance = tolerances[dim - 1];
  return LineMean(along, accuracy.inset, accuracy.scale,
                  accuracy.slack * (depth == 0 ? tolerance.inner : tolerance.outer),
                  tolerance.max_line_splits, splits_left)();
}

/// The rule of Gauss with two nodes, on equal parts of the cell.
template <int dim>
Components lattice_mean(const Field<dim> &f)
{
  Index<dim> end;
  end.fill(tolerances[dim - 1].lattice);
  Components mean;
  int count = 0;
  for_each_index(Index<dim>{}, end, [&](const Index<dim> &index) {
    Position<dim> x;
    for (int d = 0; d < dim; ++d)
      x[d] =
          (index[d] + (index[d] % 2 == 0 ? 1. - std::sqrt(1. / 3.) : std::sqrt(1. / 3.))) / end[d];
    update_mean(mean, f(x), ++count);
  });
  return mean;
}

/// Raises the `scale` until the noise of `f` is within the tolerance, since it has no mean to
/// converge to. Noise shows in second differences over distances on which other data are straight.
template <int dim>
Components above_noise(const Field<dim> &f, Components scale)
{
  constexpr int n_probes = 4;
  constexpr std::array<double, 3> irrational = {M_SQRT2 - 1., M_LN2, M_2_PI};
  const double tolerance = tolerances[dim - 1].inner;
  for (int probe = 1; probe <= n_probes; ++probe) {
    std::array<Components, 3> q;
    for (int i = 0; i < 3; ++i) {
      Position<dim> x;
      for (int d = 0; d < dim; ++d)
        x[d] =
            std::fmod(probe * irrational[d], 1.) + 0.01 * i * std::sqrt(tolerance) * irrational[d];
      q[i] = f(x);
    }
    for (std::size_t c = 0; c < scale.size(); ++c)
      scale[c] = std::max(scale[c], std::abs(q[0][c] - 2. * q[1][c] + q[2][c]) / tolerance);
  }
  return scale;
}

/// How much the values at the nodes vary along each direction.
template <int dim>
Position<dim> variations(const NodeValues<dim> &nodes, const Components &scale)
{
  Position<dim> sums = {};
  for (std::size_t c = 0; c < scale.size(); ++c) {
    double size = scale[c];
    for (const Components &q : nodes)
      size = std::max(size, std::abs(q[c]));
    for (int d = 0, stride = 1; d < dim; ++d, stride *= 3)
      for (int node = 0; node < n_nodes<dim>; ++node)
        if (node_offset(node, d) < 1)
          sums[d] += quotient_or(std::abs(nodes[node + stride][c] - nodes[node][c]), size, 0.);
  }
  return sums;
}

/// Nothing if it takes too many splits.
///
/// The innermost integral crosses the jump, so that the outer ones are continuous. Directions that
/// are about as steep all get their turn, so that symmetric data give symmetric averages.
template <int dim>
std::optional<Components> adaptive_mean(const Field<dim> &f, const Position<dim> &steepness,
                                        const Accuracy &accuracy)
{
  const auto is_flatter = [&](const int a, const int b) {
    return steepness[a] < 0.987 * steepness[b];
  };
  std::array<int, dim> order;
  std::iota(order.begin(), order.end(), 0);
  Components mean;
  int count = 0;
  do {
    if (std::adjacent_find(order.begin(), order.end(), is_flatter) != order.end())
      continue;
    int splits_left = accuracy.max_splits;
    update_mean(mean, iterated_mean<dim - 1, dim>(f, {}, order, accuracy, splits_left), ++count);
    if (splits_left < 0)
      return std::nullopt;
  } while (std::next_permutation(order.begin(), order.end()));
  return mean;
}
} // namespace

template <int dim>
Components unit_cell_mean(const Field<dim> &f, const double inset, const Components &least_scale,
                          const double effort, const Field<dim> &probe, const double slack)
{
  Components scale = least_scale;
  Position<dim> steepness = {};
  if constexpr (dim > 1) {
    NodeValues<dim> nodes;
    for (int node = 0; node < n_nodes<dim>; ++node) {
      Position<dim> x;
      for (int d = 0; d < dim; ++d)
        x[d] = std::array{inset, 0.5, 1. - inset}[1 + node_offset(node, d)];
      nodes[node] = f(x);
    }
    if (const std::optional<Components> mean = quick_mean<dim>(f, nodes, scale))
      return *mean;
    steepness = variations<dim>(nodes, scale);
    for (std::size_t c = 0; c < scale.size(); ++c)
      for (const Components &q : nodes)
        scale[c] = std::max(scale[c], slack / tolerances[dim - 1].outer *
                                          std::abs(q[c] - nodes[n_nodes<dim> / 2][c]));
  }

  // Where three jumps meet, a larger tolerance is still much better than a lattice.
  Accuracy accuracy = {inset, above_noise<dim>(probe ? probe : f, scale),
                       static_cast<int>(effort * tolerances[dim - 1].max_splits)};
  for (int attempt = 0; attempt < (dim == 3 ? 3 : 1); ++attempt, accuracy.slack *= 6.)
    if (const std::optional<Components> mean = adaptive_mean<dim>(f, steepness, accuracy))
      return *mean;
  return lattice_mean<dim>(f);
}

template Components unit_cell_mean<1>(const Field<1> &, double, const Components &, double,
                                      const Field<1> &, double);
template Components unit_cell_mean<2>(const Field<2> &, double, const Components &, double,
                                      const Field<2> &, double);
template Components unit_cell_mean<3>(const Field<3> &, double, const Components &, double,
                                      const Field<3> &, double);
} // namespace ActiveFlux::internal
