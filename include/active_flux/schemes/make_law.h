#pragma once

#include <active_flux/schemes/conservation_law.h>
#include <active_flux/schemes/line_evolution_kernel.h>
#include <active_flux/schemes/line_splitting_kernel.h>
#include <active_flux/schemes/plane_kernel.h>

namespace ActiveFlux
{
namespace internal
{
/// The kernel of a scheme that `resolve` has accepted for the law.
template <class Number, class Law>
std::unique_ptr<Kernel<1>> make_line_kernel(const Law &law, const Scheme &scheme)
{
  if (scheme.evolution == Evolution::flux_splitting)
    return std::make_unique<LineSplittingKernel<Law, Number>>(law, scheme);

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
  Variables primitive_variables() const override { return law.primitive_variables(); }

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
    return {dim, Law::is_scalar_law, has_characteristic_variables<Law>};
  }

  std::unique_ptr<Kernel<dim>> make_kernel(const Scheme &scheme) const override
  {
    if constexpr (dim == 1)
      return make_line_kernel<Number>(law, scheme);
    else
      return std::make_unique<PlaneKernel<Law, Number>>(law, scheme);
  }

private:
  Law law;
};
} // namespace internal

/// Compiles all schemes for an equation such as `Euler<2>(1.4)`. With `Number = double` they are
/// not vectorised.
template <class Number = Pack, class Law>
std::shared_ptr<const ConservationLaw<Law::dimension>> make_law(const Law &law)
{
  return std::make_shared<internal::CompiledLaw<Law, Number>>(law);
}
} // namespace ActiveFlux
