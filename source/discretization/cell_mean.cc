#include <active_flux/discretization/cell_mean.h>
#include <active_flux/numerics/parabola.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace ActiveFlux::internal
{
namespace
{
/// The mean of a function of one variable over [0, 1].
template <class Function>
class LineMean
{
public:
  LineMean(const Function &f, const double inset, const Components &scale, const double tolerance)
      : f(f), inset(inset), scale(scale), tolerance(tolerance)
  {}

  Components operator()() const { return integral(0., 1., f(inset), f(1. - inset)); }

private:
  /// The rules of Gauss and of Lobatto have degree five and disagree wherever a jump lies between
  /// the ends. Their errors cancel in a weighted mean, which has degree seven.
  Components integral(const double a, const double b, const Components &at_a,
                      const Components &at_b) const
  {
    const double middle = 0.5 * (a + b);
    const double radius = 0.5 * (b - a);
    const Components centre = f(middle);
    const auto add_pair = [&](Components &sum, const double weight, const Components &left,
                              const Components &right) {
      sum.resize(centre.size(), 0.);
      for (std::size_t c = 0; c < centre.size(); ++c)
        sum[c] += weight * ((left[c] - centre[c]) + (right[c] - centre[c]));
    };
    const double gauss_node = radius * std::sqrt(0.6);
    const double lobatto_node = radius * std::sqrt(0.2);
    Components gauss;
    Components lobatto;
    add_pair(gauss, 5. / 18., f(middle - gauss_node), f(middle + gauss_node));
    add_pair(lobatto, 5. / 12., f(middle - lobatto_node), f(middle + lobatto_node));
    add_pair(lobatto, 1. / 12., at_a, at_b);

    bool resolved = true;
    for (std::size_t c = 0; c < centre.size(); ++c) {
      const double size =
          std::max({scale[c], std::abs(centre[c]), std::abs(at_a[c]), std::abs(at_b[c])});
      resolved = resolved && !((b - a) * std::abs(gauss[c] - lobatto[c]) > tolerance * size);
    }

    Components result;
    if (resolved || radius < inset || ++n_splits > max_splits) {
      add(result, b - a, centre);
      add(result, (b - a) * 4. / 7., gauss);
      add(result, (b - a) * 3. / 7., lobatto);
    } else {
      result = integral(a, middle, at_a, centre);
      add(result, 1., integral(middle, b, centre, at_b));
    }
    return result;
  }

  /// Noise has no mean to converge to.
  static constexpr int max_splits = 1000;

  const Function &f;
  double inset;
  const Components &scale;
  double tolerance;
  mutable int n_splits = 0;
};

template <class Function>
Components line_mean(const Function &f, const double inset, const Components &scale,
                     const double tolerance)
{
  return LineMean<Function>(f, inset, scale, tolerance)();
}

/// The mean over the unit square from 13 values, if `f` is close to a biparabola. The rules of
/// Simpson and of Gauss with two nodes have degree three, and a weighted mean has degree five.
std::optional<Components> quick_mean(const Field<2> &f, const double inset, const Components &scale)
{
  const std::array<double, 3> nodes = {inset, 0.5, 1. - inset};
  const std::array<double, 2> gauss = {0.5 - std::sqrt(1. / 12.), 0.5 + std::sqrt(1. / 12.)};
  const auto column = [&](const int i) {
    return std::array{f({nodes[i], nodes[0]}), f({nodes[i], nodes[1]}), f({nodes[i], nodes[2]})};
  };
  const std::array q = {column(0), column(1), column(2)};
  const std::array inner = {f({gauss[0], gauss[0]}), f({gauss[1], gauss[0]}),
                            f({gauss[0], gauss[1]}), f({gauss[1], gauss[1]})};

  Components mean = q[1][1];
  for (std::size_t c = 0; c < mean.size(); ++c) {
    using Piece = Parabola<double, double>;
    const auto along = [&](const int i, const double y) {
      return Piece::interpolating(q[i][0][c], q[i][1][c], q[i][2][c])(y);
    };
    double sum = 0.;
    for (int g = 0; g < 4; ++g) {
      const double y = gauss[g / 2];
      const double predicted =
          Piece::interpolating(along(0, y), along(1, y), along(2, y))(gauss[g % 2]);
      if (!(std::abs(inner[g][c] - predicted) <= 3e-6 * std::max(scale[c], std::abs(mean[c]))))
        return std::nullopt;
      sum += 0.4 * (predicted - mean[c]) + 0.6 * (inner[g][c] - mean[c]);
    }
    mean[c] += 0.25 * sum;
  }
  return mean;
}
} // namespace

template <>
Components unit_cell_mean<1>(const Field<1> &f, const double inset, const Components &scale)
{
  return line_mean([&](const double x) { return f({x}); }, inset, scale, 1e-13);
}

template <>
Components unit_cell_mean<2>(const Field<2> &f, const double inset, const Components &scale)
{
  if (const std::optional<Components> mean = quick_mean(f, inset, scale))
    return *mean;

  const auto iterated = [&](const int inner, bool &was_refined) {
    int n_evaluations = 0;
    const Components mean = line_mean(
        [&](const double s) {
          const auto along = [&](const double r) {
            ++n_evaluations;
            return inner == 0 ? f({r, s}) : f({s, r});
          };
          return line_mean(along, inset, scale, 1e-7);
        },
        inset, scale, 1e-6);
    was_refined = n_evaluations > 7 * 7;
    return mean;
  };

  // Both orders of integration, so that data symmetric in x and y give symmetric averages.
  bool was_refined = false;
  Components first = iterated(0, was_refined);
  if (!was_refined)
    return first;
  Components mean;
  add(mean, 0.5, first);
  add(mean, 0.5, iterated(1, was_refined));
  return mean;
}
} // namespace ActiveFlux::internal
