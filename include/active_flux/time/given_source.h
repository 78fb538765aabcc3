#pragma once

#include <active_flux/operators/workspace.h>
#include <active_flux/time/runge_kutta.h>

namespace ActiveFlux::internal
{
/// Keeps `Workspace::given_source` up to date: the part of a source that is a sum of products
/// A(x) B(t). A cell has the mean of A, and the stages of a step together have the mean of B, so
/// the integral is right however small or short the source is. All ranks take part in each call.
template <int dim>
class GivenSource
{
public:
  /// Both arguments must outlive it.
  GivenSource(const SeparatedSource &source, Workspace<dim> &work);

  void begin_step(const Method &method, double time, double dt);
  void begin_stage(std::size_t stage);

private:
  struct Term
  {
    const SeparatedSource::Term &formulas;
    std::vector<double> profile = {}; ///< A at each place of the layout, or one value for all.
    bool has_missed_data = false;     ///< In that.
    std::vector<double> factors = {}; ///< B in each stage.
    double factor_in_use = std::nan("");
  };

  void sample(Term &term) const;

  Workspace<dim> &work;
  std::vector<Term> terms;
};
} // namespace ActiveFlux::internal
