#pragma once

#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// Widens the range of each component, which may be empty, to hold another.
inline void widen(Components &lowest, Components &highest, const Components &low,
                  const Components &high)
{
  lowest.resize(std::max(lowest.size(), low.size()), infinity);
  highest.resize(lowest.size(), -infinity);
  for (std::size_t c = 0; c < low.size(); ++c) {
    lowest[c] = std::min(lowest[c], low[c]);
    highest[c] = std::max(highest[c], high[c]);
  }
}

/// What step control needs to know of a set of states.
struct Extremes
{
  double max_speed = 0.;
  Components lowest, highest; ///< Of each component. They are empty without any state.
  bool are_admissible = true; ///< And finite.

  /// For a well-balanced law, the range of what the states have beyond their background.
  Components least_excess = {}, most_excess = {};

  /// How much each component varies, apart from that background.
  Components spread() const
  {
    const bool has_excess = least_excess.size() > 0 && least_excess[0] <= most_excess[0];
    Components result = has_excess ? most_excess : highest;
    add(result, -1., has_excess ? least_excess : lowest);
    return result;
  }

  /// Of the values of a law with one component.
  Range range() const { return lowest.size() == 1 ? Range{lowest[0], highest[0]} : Range(); }

  void include(const Extremes &other)
  {
    max_speed = std::max(max_speed, other.max_speed);
    widen(lowest, highest, other.lowest, other.highest);
    widen(least_excess, most_excess, other.least_excess, other.most_excess);
    are_admissible = are_admissible && other.are_admissible;
  }

  /// Turns those of this rank into those of all, for states of `n` components.
  void combine(const Communicator &ranks, const int n)
  {
    std::array<double, 2 + 4 *max_components> maxima = {max_speed, are_admissible ? 0. : 1.};
    const auto for_each_end = [&](const auto &f) {
      double *next = &maxima[2];
      for (const auto &[ends, sign] :
           {std::pair{&lowest, -1.}, {&highest, 1.}, {&least_excess, -1.}, {&most_excess, 1.}}) {
        ends->resize(n, -sign * infinity);
        for (double &end : *ends)
          f(end, sign, *next++);
      }
    };
    for_each_end([](const double end, const double sign, double &entry) { entry = sign * end; });
    ranks.max(maxima.data(), 2 + 4 * n);
    for_each_end([](double &end, const double sign, const double entry) { end = sign * entry; });
    max_speed = maxima[0];
    are_admissible = maxima[1] <= 0.;
  }
};

/// Which wave speeds are measured.
enum class Speeds
{
  none,
  along_axes, ///< Enough for a mesh whose edges all run along the axes.
  in_any_direction
};

/// The vectorised loops of one scheme for one equation. Everything above this interface is compiled
/// once for each dimension, whatever the equation.
template <int dim>
class Kernel
{
public:
  virtual ~Kernel() = default;

  /// Gives a new workspace the arrays of the physics module.
  virtual void allocate(Workspace<dim> &work) const = 0;

  /// See `take_stage`.
  virtual void advance(Workspace<dim> &work, const Stage &stage) const = 0;

  /// Gives a stage with viscous terms its prescribed states, once those terms have been added.
  virtual void impose(Workspace<dim> &work, const Stage &stage) const = 0;

  /// Takes the averages of a whole step anew, with the safeguard, from the workspace's fluxes.
  virtual void limit(Workspace<dim> &work, const Stage &step) const = 0;

  using SlotRange = typename GridStorage<dim>::SlotRange;

  /// Looks at the states in some slots of an array, which have the given `fields`. A speed counts
  /// as that which would cross the finest cells in the same time.
  virtual Extremes measure(const Array &states, const Array &fields, const SlotRange *begin,
                           const SlotRange *end, Speeds speeds) const = 0;

  /// The same for the first `length` states.
  Extremes measure(const Array &states, const Array &fields, const int length,
                   const Speeds speeds) const
  {
    const SlotRange all = {0, length, true, 1.};
    return measure(states, fields, &all, &all + 1, speeds);
  }

  /// See `complete_fields`.
  virtual Range prepare(Workspace<dim> &work) const = 0;

  /// Tells the law where to evaluate its flux from now on; see time/flux_domain.h.
  virtual void continue_flux(const FluxContinuation &continuation) = 0;
};
} // namespace ActiveFlux::internal
