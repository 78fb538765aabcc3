#pragma once

#include <active_flux/equations/source_formulas.h>
#include <active_flux/schemes/conservation_law.h>
#include <active_flux/schemes/line/evolution_kernel.h>
#include <active_flux/schemes/line/splitting_kernel.h>
#include <active_flux/schemes/plane_kernel.h>

namespace ActiveFlux::internal
{
/// The kernel of an evolution operator that `resolve` has accepted for the law.
template <class Number, class Law>
std::unique_ptr<Kernel<1>> make_evolution_kernel(const Law &law, const Scheme &scheme)
{
  // Two parabolas are all that the default operators need, and much the cheaper.
  constexpr Evolution usual = Law::is_scalar_law ? Evolution::fixpoint : Evolution::predictor;
  if (scheme.evolution == usual && scheme.limiter == Limiter::none)
    return std::make_unique<LineEvolutionKernel<Law, Number, usual, TwoParabolas>>(law, scheme);
  if (scheme.evolution == usual)
    return std::make_unique<LineEvolutionKernel<Law, Number, usual, FourCells>>(law, scheme);
  if constexpr (has_characteristic_variables<Law>) {
    if (scheme.evolution == Evolution::runge_kutta)
      return std::make_unique<LineEvolutionKernel<Law, Number, Evolution::runge_kutta, FourCells>>(
          law, scheme);
    // For a scalar law, the two forms of the predictor operator are the same.
    return std::make_unique<
        LineEvolutionKernel<Law, Number, Evolution::characteristic_predictor, FourCells>>(law,
                                                                                          scheme);
  }
  return nullptr;
}

template <class Law, class Number>
class CompiledLaw : public ConservationLaw<Law::dimension>
{
  static constexpr int dim = Law::dimension;
  static constexpr int n = Law::n_components;
  static_assert(n <= max_components);

public:
  explicit CompiledLaw(Law law) : law(std::move(law)) {}

  int n_components() const override { return n; }
  Variables conserved_variables() const override { return law.conserved_variables(); }

  Variables primitive_variables() const override
  {
    const Variables own = law.primitive_variables();
    return own.empty() ? conserved_variables() : own;
  }

  Components to_primitive(const Components &q) const override
  {
    return to_components(law.to_primitive(to_values<n>(q)));
  }

  Components to_conserved(const Components &w) const override
  {
    return to_components(law.to_conserved(to_values<n>(w)));
  }

  bool is_admissible(const Components &q) const override
  {
    return is_finite_and_admissible(law, to_values<n>(q));
  }

  Components flux(const Components &q, const int direction) const override
  {
    return to_components(law.flux(to_values<n>(q))[direction]);
  }

  Components speeds(const Components &q, const int direction) const override
  {
    return to_components(
        law.waves(law.to_primitive(to_values<n>(q)), Values<dim>::unit(direction)).speeds);
  }

  Abilities abilities() const override
  {
    return {dim, Law::is_scalar_law, has_characteristic_variables<Law>, Law::has_eigenvectors,
            has_source<Law> || formulas};
  }

  ACTIVE_FLUX_KERNEL void evaluate_source(const SourceBatch &batch) const override
  {
    using State = Values<n, Number>;
    constexpr int length = SourceFormulas::length;
    SourceFormulas::Variables variables;
    for (int first = 0; first < batch.length; first += length) {
      const int count = std::min(length, padded(batch.length - first));
      for (int i = 0; i < count; i += n_lanes<Number>) {
        const State q = State::from([&](const int c) {
          return load_at<Number>(batch.states + first + i + c * batch.stride);
        });
        const auto x = Values<dim, Number>::from(
            [&](const int d) { return load_at<Number>(batch.coordinates[d] + first + i); });
        State source = State::zero();
        if constexpr (has_source<Law>)
          source = law.source(q, x, batch.time);
        unroll<n>([&](const int c) {
          store_at(batch.sources + first + i + c * batch.stride, source[c]);
        });
        const auto all =
            concatenate(concatenate(Number(batch.time), x), concatenate(q, law.to_primitive(q)));
        for (int v = 0; formulas && v < all.size; ++v)
          store_at(&variables[v][i], all[v]);
      }
      if (formulas)
        formulas->add_to(batch.sources + first, batch.stride, variables, count);
    }
  }

  std::shared_ptr<const ConservationLaw<dim>>
  with_source(std::shared_ptr<const SourceFormulas> source) const override
  {
    const auto copy = std::make_shared<CompiledLaw>(*this);
    copy->formulas = std::move(source);
    return copy;
  }

  std::unique_ptr<Kernel<dim>> make_kernel(const Scheme &scheme) const override
  {
    if constexpr (dim == 2) {
      return std::make_unique<PlaneKernel<Law, Number>>(law, scheme);
    } else {
      if constexpr (Law::has_eigenvectors && !has_source<Law>)
        if (scheme.evolution != Evolution::flux_splitting)
          return make_evolution_kernel<Number>(law, scheme);
      return std::make_unique<LineSplittingKernel<Law, Number>>(law, scheme);
    }
  }

private:
  Law law;
  std::shared_ptr<const SourceFormulas> formulas;
};

/// Compiles all schemes for an equation that knows its waves.
template <class Number = Pack, class Law>
std::shared_ptr<const ConservationLaw<Law::dimension>> compile(const Law &law)
{
  return std::make_shared<CompiledLaw<Law, Number>>(law);
}
} // namespace ActiveFlux::internal
