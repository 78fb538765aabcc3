#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/box.h>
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

// The places of a cell are among those of its children, so these keep a region that it has found.
template <int dim>
LevelRange AllowedLevels<dim>::in_cell(const Shape<dim> &shape, const int level,
                                       const std::size_t n_initial_cells, const double time,
                                       const double duration) const
{
  const int depth = std::min(
      std::ilogb(places_for_levels / static_cast<double>(n_initial_cells)) / dim, n_levels + 1);
  const int intervals = 1 << std::max(depth - level, 1);
  const auto finest = [&](const Rule &rule, const double moment, const double margin) {
    int result = rule.level ? 0 : evaluate(rule, {}, moment);
    Index<dim> extent;
    extent.fill(rule.level ? intervals + 1 : 0);
    for_each_index(Index<dim>{}, extent, [&](const Index<dim> &index) {
      Position<dim> reference;
      for (int d = 0; d < dim; ++d)
        reference[d] = std::clamp(1. * index[d] / intervals, margin, 1. - margin);
      if (result < n_levels)
        result = std::max(
            result, evaluate(rule, to_position(shape.origin + shape.offset(reference)), moment));
    });
    return result;
  };

  int least = finest(minimum, time, 0.);
  try {
    for (const double share : {0.5, 1.})
      if (!minimum.is_steady && duration > 0.)
        least = std::max(least, finest(minimum, time + share * duration, 0.));
  } catch (const InputError &) {
    // The run may end before that time. If it does not, the error comes again.
  }
  return {least, std::max(least, finest(maximum, time, inset))};
}

template class AllowedLevels<1>;
template class AllowedLevels<2>;
template class AllowedLevels<3>;
} // namespace ActiveFlux::internal
