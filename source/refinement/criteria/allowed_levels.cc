#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/equations/conservation_law.h>
#include <active_flux/refinement/criteria/allowed_levels.h>

namespace ActiveFlux::internal
{
namespace
{
/// At about so many places the rules are asked, unless the mesh has more nodes.
constexpr double places_for_levels = 65536.;

/// The maximum is asked this share of a cell inside of it, so that it does not leak across a face.
constexpr double inset = 1e-6;

/// A minimum that changes is asked at least so many times in a period and in a run, and at most so
/// many times in a period.
constexpr int fewest_times_in_period = 8, fewest_times_in_run = 64, most_times_in_period = 1024;
} // namespace

template <int dim>
int AllowedLevels<dim>::evaluate(const Rule &rule, const Position<dim> &x, const double time) const
{
  const bool is_minimum = &rule == &minimum;
  if (!rule.level)
    return is_minimum ? 0 : n_levels;
  const double level = rule.level(x, time);
  if (std::isnan(level))
    throw InputError(text("is not a number at ", describe(x), ", t = ", time),
                     is_minimum ? "Refinement/Minimum level" : "Refinement/Maximum level");
  return static_cast<int>(std::clamp<double>(std::round(level), 0, n_levels));
}

template <int dim>
LevelRange AllowedLevels<dim>::at(const Position<dim> &x, const double time) const
{
  const int least = evaluate(minimum, x, time);
  return {least, std::max(least, evaluate(maximum, x, time))};
}

template <int dim>
int AllowedLevels<dim>::finest_in(const Rule &rule, const Shape<dim> &shape, const int intervals,
                                  const double time) const
{
  if (!rule.level)
    return evaluate(rule, {}, time);
  const double margin = &rule == &maximum ? inset : 0.;
  int result = 0;
  Index<dim> extent;
  extent.fill(intervals + 1);
  for_each_index(Index<dim>{}, extent, [&](const Index<dim> &index) {
    Position<dim> reference;
    for (int d = 0; d < dim; ++d)
      reference[d] = std::clamp(1. * index[d] / intervals, margin, 1. - margin);
    if (result < n_levels)
      result = std::max(result,
                        evaluate(rule, to_position(shape.origin + shape.offset(reference)), time));
  });
  return result;
}

template <int dim>
std::vector<LevelRange>
AllowedLevels<dim>::in_cells(const Layout<dim> &layout, const std::vector<int> &levels,
                             const std::size_t n_initial_cells, const Period &period) const
{
  // The places of a cell are among those of its children, so these keep a region that it has found.
  const int depth = std::min(
      std::ilogb(places_for_levels / static_cast<double>(n_initial_cells)) / dim, n_levels + 1);
  const auto finest = [&](const Rule &rule, const std::size_t k, const double time) {
    return finest_in(rule, shape_of(layout, k), 1 << std::max(depth - levels[k], 1), time);
  };
  const Communicator &ranks = layout.topology->ranks;
  std::vector<LevelRange> allowed(layout.n_cells());
  ranks.together([&] {
    for (std::size_t k = 0; k < allowed.size(); ++k)
      allowed[k] = {finest(minimum, k, period.start), finest(maximum, k, period.start)};
  });

  // Asks at the odd multiples of an n-th of the period. Returns whether any cell needs more.
  const auto look_ahead = [&](const int n) {
    bool needs_more = false;
    for (std::size_t k = 0; k < allowed.size(); ++k)
      for (int i = 1; i <= n && allowed[k].least < n_levels; i += 2)
        try {
          const int least = finest(minimum, k, period.start + period.duration * i / n);
          needs_more = needs_more || least > allowed[k].least;
          allowed[k].least = std::max(allowed[k].least, least);
        } catch (const InputError &) {
          // The run may end before that time. If it does not, the error comes again.
          break;
        }
    return ranks.any(needs_more);
  };

  // A region may move much faster than the waves. So the times are halved until they find no
  // further cell on its way.
  if (minimum.level && !minimum.is_steady && period.duration > 0.) {
    const double fewest = std::max<double>(fewest_times_in_period,
                                           fewest_times_in_run * period.duration / period.run);
    for (int n = 1; (look_ahead(n) || n < fewest) && n < most_times_in_period;)
      n *= 2;
  }
  for (LevelRange &range : allowed)
    range.most = std::max(range.least, range.most);
  return allowed;
}

template class AllowedLevels<1>;
template class AllowedLevels<2>;
template class AllowedLevels<3>;
} // namespace ActiveFlux::internal
