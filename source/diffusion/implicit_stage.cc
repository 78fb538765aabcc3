#include <active_flux/diffusion/implicit_stage.h>
#include <active_flux/operators/tracers.h>

namespace ActiveFlux::internal
{
template <int dim>
ImplicitStage<dim>::ImplicitStage(DiffusionSystem<dim> &system)
    : system(system), space(system.space), first(system.traits.is_fluid ? 1 : 0),
      gmres(space.grid.ranks(), (system.traits.n_components - first) * space.slots.size()),
      preconditioner(system), trial(system.allocate()), trial_rates{system.allocate(), {}},
      densities(space.slots.size(), 1.)
{
  for (std::vector<double> *entries : {&known, &y, &rates_of_y, &scales, &inverse_scales})
    entries->resize((system.traits.n_components - first) * space.slots.size());
}

template <int dim>
void ImplicitStage<dim>::begin_step(const double largest_rate, const double speed)
{
  preconditioner.forget();
  decay_rate = largest_rate;
  wave_speed = speed;
}

template <int dim>
template <class Function>
void ImplicitStage<dim>::for_each_entry(const Function &f) const
{
  const std::size_t n = space.slots.size();
  const int *const slots = space.slots.data();
  for (int c = first; c < system.traits.n_components; ++c)
    for (std::size_t i = 0, offset = (c - first) * n; i < n; ++i)
      f(offset + i, slots[i], c);
}

template <int dim>
void ImplicitStage<dim>::start(const Problem &problem)
{
  const bool has_density = system.traits.is_fluid || system.traits.is_carried;
  for (std::size_t i = 0; i < densities.size() && has_density; ++i) {
    densities[i] = problem.state.fluid(space.slots[i], 0);
    trial(space.slots[i], 0) = densities[i];
  }
  for_each_entry([&](std::size_t e, int slot, int c) { known[e] = problem.state.values(slot, c); });
  for (const Increment::Term &term : problem.increment.terms)
    for_each_entry(
        [&](std::size_t e, int slot, int c) { known[e] += term.length * term.rates(slot, c); });
  for_each_entry([&](const std::size_t e, const int slot, const int c) {
    if (problem.likely_rates.data != nullptr)
      y[e] = known[e] + problem.length * problem.likely_rates(slot, c);
    else if (has_density)
      y[e] = problem.state.fluid(slot, 0) *
             concentration(problem.earlier.values(slot, c), problem.earlier.fluid(slot, 0));
    else
      y[e] = problem.earlier.values(slot, c);
  });
}

// Each component is measured against its largest value per density, and a momentum against the
// speed of the waves. A component that is zero everywhere borrows the largest of the others.
template <int dim>
void ImplicitStage<dim>::choose_scales(const double length)
{
  const std::size_t n = densities.size();
  Components largest(system.traits.n_components, 0.);
  for (int c = first; c < system.traits.n_components; ++c)
    for (std::size_t i = 0, e = (c - first) * n; i < n; ++i, ++e)
      largest[c] = std::max(
          largest[c],
          concentration(std::max(std::abs(y[e]), length * std::abs(rates_of_y[e])), densities[i]));
  space.grid.ranks().max(largest.begin(), largest.size());
  const double any = *std::max_element(largest.begin(), largest.end());
  for (int c = first; c < system.traits.n_components; ++c) {
    const bool is_momentum = system.traits.is_fluid && c <= system.traits.n_momenta;
    const double scale = is_momentum ? wave_speed : largest[c] > 0. ? largest[c] : any;
    for (std::size_t i = 0, e = (c - first) * n; i < n; ++i, ++e) {
      scales[e] = scale * densities[i];
      inverse_scales[e] = concentration(1., scales[e]);
    }
  }
}

template <int dim>
void ImplicitStage<dim>::evaluate_trial(const Problem &problem,
                                        typename DiffusionSystem<dim>::Rates &rates)
{
  space.grid.share(trial);
  system.evaluate({trial, problem.state.fluid}, problem.prescribed, rates);
}

template <int dim>
void ImplicitStage<dim>::multiply(const Problem &problem, const double *x, const double norm,
                                  double *image)
{
  if (norm == 0.) {
    std::fill_n(image, y.size(), 0.);
    return;
  }
  // The terms are nearly linear, so this step errs mostly by rounding.
  const double step = 1e-5 / norm, factor = problem.length / step;
  for_each_entry([&, values = trial](const std::size_t e, const int slot, const int c) {
    values(slot, c) = y[e] + step * scales[e] * x[e];
  });
  evaluate_trial(problem, trial_rates);
  for_each_entry([&, rates = trial_rates.values](const std::size_t e, const int slot, const int c) {
    image[e] = x[e] - factor * inverse_scales[e] * (rates(slot, c) - rates_of_y[e]);
  });
}

template <int dim>
void ImplicitStage<dim>::precondition(const double *x, double *image) const
{
  std::vector<double> entries(densities.size());
  for (int c = first; c < system.traits.n_components; ++c) {
    const std::size_t offset = (c - first) * entries.size();
    for (std::size_t i = 0; i < entries.size(); ++i)
      entries[i] = scales[offset + i] * x[offset + i];
    preconditioner.apply(c, entries);
    for (std::size_t i = 0; i < entries.size(); ++i)
      image[offset + i] = inverse_scales[offset + i] * entries[i];
  }
}

template <int dim>
bool ImplicitStage<dim>::solve(const Problem &problem, typename DiffusionSystem<dim>::Rates &rates)
{
  constexpr int most_iterations = 10;
  constexpr double linear_reduction = 1e-6; // Differences of the terms allow no more.
  const double stiffness = problem.length * decay_rate;
  start(problem);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    for_each_entry([&](std::size_t e, int slot, int c) { trial(slot, c) = y[e]; });
    evaluate_trial(problem, rates);
    for_each_entry([&](std::size_t e, int slot, int c) { rates_of_y[e] = rates.values(slot, c); });
    if (iteration == 0)
      choose_scales(problem.length);

    std::array<double, 3> squares = {0., 0., static_cast<double>(y.size())};
    double *const residual = gmres.right_side();
    for (std::size_t e = 0; e < y.size(); ++e) {
      const double change = inverse_scales[e] * problem.length * rates_of_y[e];
      residual[e] = inverse_scales[e] * (known[e] - y[e]) + change;
      squares[0] += residual[e] * residual[e];
      squares[1] += change * change;
    }
    space.grid.ranks().sum(squares.data(), squares.size());
    const double norm = std::sqrt(squares[0]);
    const double rounding = std::numeric_limits<double>::epsilon() * (1. + stiffness);
    const double tolerance =
        tuning::implicit_tolerance * std::sqrt(squares[1]) + 4. * rounding * std::sqrt(squares[2]);
    if (norm <= tolerance || !std::isfinite(norm))
      return std::isfinite(norm);

    if (stiffness > tuning::multigrid_stiffness && !preconditioner.is_built())
      preconditioner.build(densities, problem.length);
    Gmres::Operator cycle;
    if (preconditioner.is_built())
      cycle = [this](const double *x, double, double *image) { precondition(x, image); };
    if (!gmres.solve([&](const auto &...arguments) { multiply(problem, arguments...); }, cycle,
                     std::max(0.5 * tolerance, linear_reduction * norm)))
      return false;
    const double *const step = gmres.solution();
    for (std::size_t e = 0; e < y.size(); ++e)
      y[e] += scales[e] * step[e];
  }
  return false;
}

template class ImplicitStage<1>;
template class ImplicitStage<2>;
template class ImplicitStage<3>;
} // namespace ActiveFlux::internal
