#include <active_flux/base/exceptions.h>
#include <active_flux/base/noise.h>
#include <active_flux/base/range.h>
#include <active_flux/discretization/box.h>
#include <active_flux/equations/exact/jumps.h>
#include <active_flux/equations/exact/root.h>
#include <active_flux/physics/scalar/exact_solution.h>
#include <active_flux/physics/scalar/lax_oleinik.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
constexpr int n_samples = dim == 1   ? 8192
                          : dim == 2 ? 128
                                     : 48;

template <int dim>
ScalarFlux flux_along(const ConservationLaw<dim> &law, const int direction)
{
  return {[&law, direction](const double q) { return law.flux({q}, direction)[0]; },
          [&law, direction](const double q) { return law.speeds({q}, direction)[0]; }};
}

/// Calls `f(x)` on a regular grid of points in the box.
template <int dim, class Function>
void for_each_sample(const BoxProblem<dim> &problem, const Function &f)
{
  Index<dim> end;
  end.fill(n_samples<dim>);
  for_each_index(Index<dim>{}, end, [&](const Index<dim> &index) {
    Position<dim> x;
    for (int d = 0; d < dim; ++d)
      x[d] = problem.lower[d] +
             (problem.upper[d] - problem.lower[d]) * (index[d] + 0.5) / n_samples<dim>;
    f(x);
  });
}

template <int dim>
Range range_of_data(const BoxProblem<dim> &problem)
{
  Range range;
  std::uint64_t n_draws = 0;
  for_each_sample(problem, [&](const Position<dim> &x) {
    const double q = problem.data(x)[0];
    if (!std::isfinite(q))
      throw InputError("the data are not finite at " + describe(x));
    if (const NoisePlace elsewhere(++n_draws); problem.data(x)[0] != q)
      throw InputError("the data are random");
    range.include(q);
  });
  return range;
}

/// How the speed varies over the range of the data.
struct FluxShape
{
  bool rises = false, falls = false;
  double max_speed = 0.;
  std::vector<double> speeds;

  FluxShape(const ScalarFlux &flux, const Range &range)
  {
    for (int i = 0; i <= 256; ++i) {
      const double q = std::min(range.lower + (range.upper - range.lower) * i / 256., range.upper);
      speeds.push_back(flux.speed(q));
      if (!std::isfinite(speeds[i]) || !std::isfinite(flux.f(q)))
        throw InputError(text("the flux or its derivative is not finite at q = ", q));
      max_speed = std::max(max_speed, std::abs(speeds[i]));
      rises = rises || (i > 0 && speeds[i] > speeds[i - 1]);
      falls = falls || (i > 0 && speeds[i] < speeds[i - 1]);
    }
  }

  bool is_linear() const { return !rises && !falls; }
  bool has_inflection() const { return rises && falls; }
};

template <int dim>
Position<dim> foot(const BoxProblem<dim> &problem, Position<dim> x, const double q, const double t)
{
  for (int d = 0; d < dim; ++d)
    x[d] -= t * problem.law.speeds({q}, d)[0];
  return x;
}

/// Solves q = q0(x - a(q) t), which has one root as long as no characteristics have crossed.
template <int dim>
Field<dim> along_characteristics(const BoxProblem<dim> &problem, const Range &range,
                                 const double time)
{
  for_each_sample(problem, [&](const Position<dim> &x) {
    double stretch = 1.;
    for (int d = 0; d < dim; ++d) {
      const double h = (problem.upper[d] - problem.lower[d]) / n_samples<dim>;
      Position<dim> next = x;
      next[d] += h;
      const auto speed = [&](const auto &y) {
        return problem.law.speeds(problem.extended(y), d)[0];
      };
      stretch += time * (speed(next) - speed(x)) / h;
    }
    if (!(stretch > 0.))
      throw InputError(std::isnan(stretch) ? "a wave speed is not finite"
                                           : "characteristics have crossed");
  });

  return [=](const Position<dim> &x) {
    const auto carried = [&](const double q) {
      return problem.extended(foot(problem, x, q, time))[0];
    };
    // The samples have missed the extrema. Only values of the data may widen their range, since the
    // flux may end there; near an extremum, this iteration converges quickly.
    Range bracket = range;
    for (int i = 0; i < 100; ++i) {
      const Range wider = {carried(bracket.lower), carried(bracket.upper)};
      if (!(wider.lower < bracket.lower || wider.upper > bracket.upper))
        break;
      bracket.include(wider);
    }
    return Components{
        root_between([&](double q) { return q - carried(q); }, bracket.lower, bracket.upper)};
  };
}

Field<1> nonlinear(const BoxProblem<1> &problem, const Range &range, const double time)
{
  const auto flux = std::make_shared<ScalarFlux>(flux_along(problem.law, 0));
  const FluxShape shape(*flux, range);
  const auto data = [problem](const double x) { return problem.extended({x}); };
  const double reach = 1.01 * time * shape.max_speed;
  const double lower = problem.lower[0] - reach;
  const double upper = problem.upper[0] + reach;
  const double n_periods = (upper - lower) / (problem.upper[0] - problem.lower[0]);
  if (n_periods > 100.)
    throw InputError("the waves cross the domain too many times");
  const int n = static_cast<int>(n_periods * n_samples<1>);
  const Profile profile = find_jumps(data, lower, upper, n);
  if (shape.has_inflection())
    return profile.jumps.empty()
               ? along_characteristics(problem, range, time)
               : solve_riemann_problems(problem, scalar_riemann_solver(*flux), time);

  std::vector<LaxOleinik::Node> nodes;
  auto jump = profile.jumps.begin();
  for (int i = 0; i <= n; ++i) {
    const double x = lower + (upper - lower) * i / n;
    const double near = 1e-6 * (upper - lower) / n;
    for (; jump != profile.jumps.end() && jump->x < x + near; ++jump)
      nodes.insert(nodes.end(), {{jump->x, jump->left[0]}, {jump->x, jump->right[0]}});
    if (nodes.empty() || x > nodes.back().x + near)
      nodes.push_back({x, data(x)[0]});
  }
  for (const LaxOleinik::Node &node : nodes)
    if (!std::isfinite(flux->speed(node.q)))
      throw InputError(text("the derivative of the flux is not finite at q = ", node.q));
  const LaxOleinik solution(
      *flux, shape.rises, nodes, [data](const double x) { return data(x)[0]; }, time);
  return [flux, solution](const Position<1> &x) { return Components{solution(x[0])}; };
}

/// The data on the line through `x` along a direction. It goes a little beyond the ends, to see a
/// jump across a periodic boundary.
template <int dim>
Profile jumps_along(const BoxProblem<dim> &problem, Position<dim> x, const int d)
{
  const auto along = [&](const double s) {
    x[d] = s;
    return problem.extended(x);
  };
  const double margin = (problem.upper[d] - problem.lower[d]) / 999.;
  return find_jumps(along, problem.lower[d] - margin, problem.upper[d] + margin, 256);
}

/// Data that are constant on the rectangles between some horizontal and vertical lines.
class Patchwork
{
public:
  explicit Patchwork(const BoxProblem<2> &problem)
  {
    for (int d = 0; d < 2; ++d) {
      for (int line = 0; line < 16; ++line)
        add_breaks(problem, d, (line + 0.47) / 16.);
      std::sort(breaks[d].begin(), breaks[d].end());
    }
    values.resize((breaks[0].size() + 1) * (breaks[1].size() + 1));
    for_each_sample(problem, [&](const Position<2> &x) { values[patch(x)] = problem.data(x)[0]; });
    for_each_sample(problem, [&](const Position<2> &x) {
      is_valid = is_valid && values[patch(x)] == problem.data(x)[0];
    });
  }

  bool has_jumps() const { return !breaks[0].empty() || !breaks[1].empty(); }

  /// The graph of the data along the diagonal through `x`, up to `reach` in each coordinate.
  std::vector<LaxOleinik::Node> diagonal(const Position<2> &x, const double reach) const
  {
    std::vector<double> cuts = {-reach, reach};
    for (int d = 0; d < 2; ++d)
      for (const double at : breaks[d])
        if (std::abs(at - x[d]) < reach)
          cuts.push_back(at - x[d]);
    std::sort(cuts.begin(), cuts.end());
    std::vector<LaxOleinik::Node> nodes;
    for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
      const double s = 0.5 * (cuts[i] + cuts[i + 1]);
      const double q = values[patch({x[0] + s, x[1] + s})];
      nodes.insert(nodes.end(), {{cuts[i], q}, {cuts[i + 1], q}});
    }
    return nodes;
  }

  bool is_valid = true;

private:
  void add_breaks(const BoxProblem<2> &problem, const int d, const double height)
  {
    Position<2> x = {};
    x[1 - d] = problem.lower[1 - d] + height * (problem.upper[1 - d] - problem.lower[1 - d]);
    const double length = problem.upper[d] - problem.lower[d];
    const Profile profile = jumps_along(problem, x, d);
    for (const Jump &jump : profile.jumps)
      if (std::none_of(breaks[d].begin(), breaks[d].end(),
                       [&](const double at) { return std::abs(at - jump.x) < 1e-9 * length; }))
        breaks[d].push_back(jump.x);
    is_valid = is_valid && profile.is_piecewise_constant &&
               problem.sides[std::size_t{2} * d] != BoundaryKind::periodic;
  }

  std::size_t patch(const Position<2> &x) const
  {
    const auto count = [&](const int d) {
      return std::lower_bound(breaks[d].begin(), breaks[d].end(), x[d]) - breaks[d].begin();
    };
    return count(0) + (breaks[0].size() + 1) * count(1);
  }

  std::array<std::vector<double>, 2> breaks;
  std::vector<double> values;
};

Field<2> nonlinear(const BoxProblem<2> &problem, const Range &range, const double time)
{
  const Patchwork data(problem);
  if (!data.has_jumps())
    return along_characteristics(problem, range, time);

  // With the same flux in both directions, each diagonal is a 1D problem of its own.
  const ScalarFlux flux = flux_along(problem.law, 0);
  const FluxShape shape(flux, range);
  if (shape.has_inflection() || shape.speeds != FluxShape(flux_along(problem.law, 1), range).speeds)
    throw InputError("the data jump, and the flux is not convex and the same in both directions");
  if (!data.is_valid)
    throw InputError("the data jump, and are periodic or not constant on rectangles");
  return [=](const Position<2> &x) {
    const auto nodes = data.diagonal(x, 1.01 * time * shape.max_speed);
    return Components{LaxOleinik(flux, shape.rises, nodes, {}, time)(0.)};
  };
}

Field<3> nonlinear(const BoxProblem<3> &problem, const Range &range, const double time)
{
  constexpr int n_lines = 8;
  for (int d = 0; d < 3; ++d)
    for_each_index(Index<2>{}, Index<2>{n_lines, n_lines}, [&](const Index<2> &line) {
      Position<3> x;
      for (const int t : {0, 1}) {
        const int other = (d + 1 + t) % 3;
        x[other] = problem.lower[other] +
                   (problem.upper[other] - problem.lower[other]) * (line[t] + 0.47) / n_lines;
      }
      if (!jumps_along(problem, x, d).jumps.empty())
        throw InputError("the data jump, and the flux is not linear");
    });
  return along_characteristics(problem, range, time);
}
} // namespace

template <int dim>
Field<dim> solve_scalar_law(const BoxProblem<dim> &problem, const double time)
{
  if (std::count(problem.sides.begin(), problem.sides.end(), BoundaryKind::wall) > 0)
    throw InputError("there is a wall");
  const Range range = range_of_data(problem);
  for (int d = 0; d < dim; ++d)
    if (!FluxShape(flux_along(problem.law, d), range).is_linear())
      return nonlinear(problem, range, time);
  return
      [=](const Position<dim> &x) { return problem.extended(foot(problem, x, range.lower, time)); };
}

template Field<1> solve_scalar_law<1>(const BoxProblem<1> &, double);
template Field<2> solve_scalar_law<2>(const BoxProblem<2> &, double);
template Field<3> solve_scalar_law<3>(const BoxProblem<3> &, double);
} // namespace ActiveFlux::internal
