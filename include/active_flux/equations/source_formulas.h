#pragma once

#include <active_flux/base/values.h>
#include <active_flux/equations/formula.h>

#include <optional>

namespace ActiveFlux::internal
{
struct SeparatedSource;

/// A source term given by one formula for each conserved component.
class SourceFormulas
{
public:
  explicit SourceFormulas(std::vector<Formula> formulas,
                          std::shared_ptr<const SeparatedSource> separated = nullptr)
      : separated(std::move(separated)), formulas(std::move(formulas))
  {}

  const Formula &operator[](const int component) const { return formulas[component]; }

  /// Whether any formula may depend on a variable, given by its place in the list below.
  bool uses(int variable) const;

  bool is_zero(const int component) const { return formulas[component].is_zero(); }

  /// `variables` are the time, the position, the conserved and the primitive components, and
  /// the given fields.
  template <int n, int n_variables, class Number>
  Values<n, Number> evaluate(const Values<n_variables, Number> &variables) const
  {
    // The library's packs may have another width than those of the caller.
    std::array<Lanes, n_variables> in = {};
    std::array<Lanes, n> out;
    unroll<n_variables>([&](const int v) { store_at(in[v].data(), variables[v]); });
    evaluate(in.data(), out.data(), n_lanes<Number>);
    return Values<n, Number>::from([&](const int c) { return load_at<Number>(out[c].data()); });
  }

  using Lanes = std::array<double, max_lanes>;

  /// The same for code that does not know the width of the library's packs.
  void evaluate(const Lanes *variables, Lanes *sources, int n_used_lanes) const;

  std::shared_ptr<const SeparatedSource> separated; ///< May be null.

private:
  std::vector<Formula> formulas;
};

class MeanCache;

/// A source as the sum of a *given* part, which does not depend on the state and is integrated over
/// cells and steps by time/given_source.h, and a rest, which the kernels evaluate at the nodes.
struct SeparatedSource
{
  struct Term
  {
    int component;
    Formula of_position, of_time;
    std::shared_ptr<MeanCache> means; ///< Of the first factor. They outlast an adaptation.
  };

  std::vector<Term> given;
  std::optional<SourceFormulas> rest; ///< Nothing if it is zero.

  /// The ascending times of the series of rasters in the rest. No step passes one of them. A series
  /// is linear in between, so the Runge-Kutta method integrates it exactly.
  std::vector<double> series_times;
};
} // namespace ActiveFlux::internal
