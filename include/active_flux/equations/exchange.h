#pragma once

#include <active_flux/base/components.h>
#include <active_flux/equations/source_formulas.h>

namespace ActiveFlux::internal
{
/// A number that must not be negative, as a formula in the time, the position and the first
/// component of the state.
template <int dim>
struct LocalFormula
{
  static constexpr int n_variables = dim + 2;

  /// Throws an InputError if the value is negative or missing.
  double operator()(double time, const Position<dim> &x, double first) const;

  /// For a pack, at the time zero. A value that is missing is a NaN.
  template <class Number>
  Number unchecked(const Values<dim, Number> &x, const Number &first) const
  {
    std::array<SourceFormulas::Lanes, n_variables> in = {};
    SourceFormulas::Lanes out;
    unroll<dim>([&](const int d) { store_at(in[1 + d].data(), x[d]); });
    store_at(in.back().data(), first);
    evaluate(in.data(), out, n_lanes<Number>);
    return load_at<Number>(out.data());
  }

  /// The same for code that does not know the width of the library's packs.
  void evaluate(const SourceFormulas::Lanes *variables, SourceFormulas::Lanes &values,
                int n_used_lanes) const;

  Formula formula;
  std::string parameter, name_of_first; ///< For messages.
};

/// What a fluid exchanges with its surroundings besides a source. The first component of its state
/// is its density.
template <int dim>
struct Exchange
{
  struct PointSource
  {
    Position<dim> position;
    Formula rate; ///< The mass per time, as a formula in the time.
    std::string parameter;
  };

  std::vector<PointSource> point_sources; ///< See time/point_sources.h.
  std::optional<LocalFormula<dim>> sink;  ///< See time/sink.h.

  /// It switches on the source of the physics module, and takes the place of the last given field
  /// there.
  std::optional<LocalFormula<dim>> coefficient;
};
} // namespace ActiveFlux::internal
