#pragma once

#include <active_flux/base/communicator.h>
#include <active_flux/base/range.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/discretization/nodes.h>
#include <active_flux/equations/model.h>

namespace ActiveFlux::internal
{
/// The largest second difference across a cell. `value(node)` is that at a node, counted with x
/// running fastest, and the average for the centre. Turning or mirroring the cell changes no bit.
template <int dim, class Function>
auto second_difference(const Function &value)
{
  using Number = std::decay_t<decltype(value(0))>;
  constexpr int centre = centre_node<dim>;
  const Number mean = value(centre);
  const auto across = [&](const int step) -> Number {
    return (value(centre - step) - mean) + (value(centre + step) - mean);
  };
  Number bend(0.);
  unroll<dim>([&](const int d) {
    const int step = node_stride(d);
    bend = max(bend, abs(across(step)));
    for (int l = 0; l < d; ++l)
      bend = max(bend, 0.25 * abs(across(step + node_stride(l)) + across(step - node_stride(l))));
  });
  if constexpr (dim == 3) {
    const Number a = across(9 + 3 + 1), b = across(9 + 3 - 1);
    const Number c = across(9 - 3 + 1), d = across(9 - 3 - 1);
    const Number outer = min(min(a, b), min(c, d)) + max(max(a, b), max(c, d));
    const Number inner = max(min(a, b), min(c, d)) + min(max(a, b), max(c, d));
    bend = max(bend, (1. / 12.) * abs(outer + inner));
  }
  return bend;
}

/// How many levels finer than it is a cell should be, as a real number. The second difference of a
/// smooth solution falls to a quarter with each level.
inline double missing_levels(const double roughness, const double tolerance)
{
  return 0.5 * std::log2(roughness / tolerance);
}

/// Turns the ranges of this rank into those of all.
void combine(std::vector<Range> &ranges, const Communicator &ranks);

/// The places of some variables among the conserved components of a law, followed by the primitive
/// ones. The name of a vector stands for all of its components. Throws an InputError for a bad one.
template <int dim>
std::vector<int> find_variables(const ConservationLaw<dim> &law,
                                const std::vector<std::string> &names);

/// What refinement looks at in a state, and what it measures that against. The *roughness* of a
/// cell is the largest `second_difference` of a watched variable, over its scale.
template <int dim>
class Indicator
{
public:
  /// Without `names` it watches the conserved variables, or what the law's module makes of them.
  /// All ranks must call this, and get the same result.
  Indicator(const Layout<dim> &layout, const ConservationLaw<dim> &law, const double *state,
            const std::vector<std::string> &names = {});

  Components watched(const Components &q) const;

  /// From the second differences `bend(c)` of the watched variables.
  template <class Function>
  double roughness(const Function &bend) const
  {
    double result = 0.;
    for (std::size_t c = 0; c < scales.size(); ++c)
      result = std::max(result, quotient_or(bend(static_cast<int>(c)), scales[c], 0.));
    return result;
  }

  /// Widens the scales as if the watched variables had taken the values in these ranges too.
  void include(const std::vector<Range> &values);

  /// The range of each watched variable over the mesh, unless that is only noise.
  Components scales;

  const bool has_names;
  const bool watches_state; ///< Whether `watched(q)` is `q`.

  /// The largest speed of the states in which a component has an extreme.
  double speed = 0.;

private:
  const ConservationLaw<dim> &law;

  const std::vector<int> columns; ///< See `find_variables`.
  std::vector<int> variables;     ///< For each watched one, the column where its variable starts.
  std::vector<Range> ranges;
};
} // namespace ActiveFlux::internal
