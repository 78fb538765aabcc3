#include <active_flux/base/world.h>
#include <active_flux/diffusion/implicit_stage.h>
#include <active_flux/operators/tracers.h>

#include <mutex>

namespace ActiveFlux::internal
{
namespace
{
/// Calls `f(first, read, write)` for the packs of `n` numbers. Beyond the end, `read` gives zeros.
template <class Function>
void for_each_pack(const std::size_t n, const Function &f)
{
  const std::size_t rest = n % n_lanes<Pack>;
  for (std::size_t i = 0; i < n - rest; i += n_lanes<Pack>)
    f(
        i, [](const double *x) { return load_at<Pack>(x); },
        [](double *x, const Pack &p) { store_at(x, p); });
  const auto read = [=](const double *x) {
    return gather<Pack>([&](const std::size_t lane) { return lane < rest ? x[lane] : 0.; });
  };
  if (rest > 0)
    f(n - rest, read, [=](double *x, const Pack &p) { std::copy_n(lanes(p).begin(), rest, x); });
}

double sum_of_lanes(const Pack &p)
{
  const auto numbers = lanes(p);
  return std::accumulate(numbers.begin(), numbers.end(), 0.);
}
} // namespace

template <int dim>
ImplicitStage<dim>::ImplicitStage(DiffusionSystem<dim> &system)
    : system(system), space(system.space), first(system.traits.is_fluid ? 1 : 0),
      solver(space.grid.ranks(), (system.traits.n_components - first) * space.slots.size()),
      preconditioner(system), trial(system.allocate()), trial_rates{system.allocate(), {}},
      densities(space.slots.size(), 1.), volumes(densities)
{
  for (Entries *entries : {&known, &y, &rates_of_y, &scales, &inverse_scales})
    entries->resize((system.traits.n_components - first) * space.slots.size());
  for (std::size_t i = 0; i < space.slots.size(); ++i)
    if (i > 0 && space.slots[i] == space.slots[i - 1] + 1)
      ++runs.back().length;
    else
      runs.push_back({i, 1, space.slots[i]});
}

template <int dim>
template <class Function>
ACTIVE_FLUX_KERNEL void ImplicitStage<dim>::for_each_entry(const Array &array,
                                                           const Function f) const
{
  for (int c = first; c < system.traits.n_components; ++c) {
    const std::size_t offset = (c - first) * space.slots.size();
    for (const Run run : runs) {
      double *const numbers = &array(run.slot, c);
      const std::size_t entry = offset + run.place, stride = array.slot_stride;
      for (std::size_t i = 0; i < run.length; ++i)
        f(entry + i, run.place + i, numbers[i * stride]);
    }
  }
}

template <int dim>
void ImplicitStage<dim>::read_densities(const Diffused &state)
{
  if (!system.traits.is_fluid && !system.traits.is_carried)
    return;
  for (std::size_t i = 0; i < densities.size(); ++i) {
    densities[i] = trial(space.slots[i], 0) = state.fluid(space.slots[i], 0);
    volumes[i] = concentration(1., densities[i]);
  }
}

template <int dim>
void ImplicitStage<dim>::begin_step(const Diffused &start, const double largest_rate,
                                    const double speed)
{
  preconditioner.forget();
  decay_rate = largest_rate;
  wave_speed = speed;
  times.clear();
  read_densities(start);
  for_each_entry(start.values, [&](std::size_t e, std::size_t, const double q) { y[e] = q; });
  remember(0.);
}

template <int dim>
void ImplicitStage<dim>::remember(const double time)
{
  times.push_back(time);
  earlier.resize(std::max(earlier.size(), times.size()), y);
  Entries &ratios = earlier[times.size() - 1];
  for_each_entry(trial,
                 [&](std::size_t e, std::size_t i, double) { ratios[e] = volumes[i] * y[e]; });
}

// The parabola through the three stages that are nearest in time, or else the nearest alone. Rates
// would be closer in smooth modes, but magnify the errors of the stiff ones.
template <int dim>
void ImplicitStage<dim>::guess(const Problem &problem)
{
  std::vector<std::size_t> nearest(times.size());
  std::iota(nearest.rbegin(), nearest.rend(), 0);
  std::stable_sort(nearest.begin(), nearest.end(), [&](const std::size_t a, const std::size_t b) {
    return std::abs(times[a] - problem.time) < std::abs(times[b] - problem.time);
  });
  nearest.resize(std::min<std::size_t>(nearest.size(), problem.is_smooth ? 3 : 1));
  std::fill(y.begin(), y.end(), 0.);
  for (const std::size_t j : nearest) {
    double weight = 1.;
    for (const std::size_t k : nearest)
      weight *= k == j ? 1. : (problem.time - times[k]) / (times[j] - times[k]);
    for_each_entry(
        trial, [this, weight, ratios = earlier[j].data()](std::size_t e, std::size_t i, double) {
          y[e] += weight * densities[i] * ratios[e];
        });
  }
}

// Each component is measured against its largest value per density, and a momentum against the
// speed of the waves. A component that is zero everywhere borrows the largest of the others.
template <int dim>
void ImplicitStage<dim>::choose_scales(const double length)
{
  const std::size_t n = densities.size();
  const auto is_momentum = [&](int c) { return first > 0 && c <= system.traits.n_momenta; };
  Components largest(system.traits.n_components, 0.);
  for (int c = first; c < system.traits.n_components; ++c) {
    Pack most(0.);
    for_each_pack(is_momentum(c) ? 0 : n, [&](const std::size_t i, const auto &read, const auto &) {
      const std::size_t e = (c - first) * n + i;
      most = max(most, read(&volumes[i]) * max(max(abs(read(&y[e])), abs(read(&known[e]))),
                                               length * abs(read(&rates_of_y[e]))));
    });
    largest[c] = largest_lane(most);
  }
  space.grid.ranks().max(largest.begin(), largest.size());
  const double any = *std::max_element(largest.begin(), largest.end());
  for (int c = first; c < system.traits.n_components; ++c) {
    const double scale = is_momentum(c) ? wave_speed : largest[c] > 0. ? largest[c] : any;
    const double inverse = concentration(1., scale);
    for (std::size_t i = 0, e = (c - first) * n; i < n; ++i, ++e) {
      scales[e] = scale * densities[i];
      inverse_scales[e] = inverse * volumes[i];
    }
  }
}

template <int dim>
std::pair<double, double> ImplicitStage<dim>::find_residual(const double length)
{
  double *const residual = solver.right_side();
  Values<2, Pack> sums = Values<2, Pack>::zero();
  for_each_pack(y.size(), [&](const std::size_t e, const auto &read, const auto &write) {
    const Pack factor = read(&inverse_scales[e]), change = factor * (read(&y[e]) - read(&known[e]));
    const Pack miss = factor * length * read(&rates_of_y[e]) - change;
    write(residual + e, miss);
    sums += {miss * miss, change * change};
  });
  std::array squares = {sum_of_lanes(sums[0]), sum_of_lanes(sums[1])};
  space.grid.ranks().sum(squares.data(), squares.size());
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

template <int dim>
void ImplicitStage<dim>::evaluate_trial(const Problem &problem, Rates &rates)
{
  space.grid.share(trial);
  system.evaluate({trial, problem.state.fluid}, problem.prescribed, rates);
}

template <int dim>
void ImplicitStage<dim>::multiply(const Problem &problem, const double *x, double *image)
{
  Pack most(0.);
  for_each_pack(y.size(), [&](const std::size_t e, const auto &read, const auto &) {
    most = max(most, abs(read(x + e)));
  });
  // The terms are nearly linear. A shorter step would magnify the rounding errors.
  const double step = quotient_or(1e-4, space.grid.ranks().max(largest_lane(most)), 1.);
  const double factor = problem.length / step;
  for_each_entry(trial, [this, step, x](const std::size_t e, std::size_t, double &q) {
    q = y[e] + step * scales[e] * x[e];
  });
  evaluate_trial(problem, trial_rates);
  for_each_entry(trial_rates.values,
                 [this, factor, x, image](const std::size_t e, std::size_t, const double rate) {
                   image[e] = x[e] - factor * inverse_scales[e] * (rate - rates_of_y[e]);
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

// V(y) has the right totals, but magnifies the errors of the stiff modes. (y - known) / length does
// not, and is scaled to these totals.
template <int dim>
void ImplicitStage<dim>::settle_rates(const double length, const Array &rates) const
{
  const Layout<dim> &layout = space.grid.layout;
  const std::size_t n = densities.size(), n_diffused = system.traits.n_components - first;
  const auto rate = [&, inverse = 1. / length](std::size_t e) {
    return inverse * (y[e] - known[e]);
  };
  const auto weight = [&](std::size_t e) { return std::abs(rate(e)) + std::abs(rates_of_y[e]); };
  std::vector<double> sums(2 * n_diffused);
  for (std::size_t c = 0; c < n_diffused; ++c) {
    double missing = 0., whole = 0.;
    for (std::size_t k = 0, e = c * n + layout.n_points(); k < layout.n_cells(); ++k, ++e) {
      missing += layout.volumes[k] * (rates_of_y[e] - rate(e));
      whole += layout.volumes[k] * weight(e);
    }
    sums[2 * c] = missing;
    sums[2 * c + 1] = whole;
  }
  space.grid.ranks().sum(sums.data(), sums.size());
  double *const settled = solver.right_side();
  for (std::size_t c = 0; c < n_diffused; ++c) {
    const double fraction = quotient_or(sums[2 * c], sums[2 * c + 1], 0.);
    for (std::size_t e = c * n; e < (c + 1) * n; ++e)
      settled[e] = rate(e) + fraction * weight(e);
  }
  for_each_entry(rates, [&](std::size_t e, std::size_t, double &entry) { entry = settled[e]; });
  space.grid.share(rates);
}

template <int dim>
bool ImplicitStage<dim>::solve(const Problem &problem, Rates &rates)
{
  constexpr int most_iterations = 10;
  constexpr double linear_reduction = 1e-5; // Differences of the terms allow no more.
  const double stiffness = problem.length * decay_rate;
  read_densities(problem.state);
  for_each_entry(problem.state.values, [&](std::size_t e, std::size_t, double q) { known[e] = q; });
  for (const Increment::Term &term : problem.increment.terms)
    for_each_entry(term.rates, [this, length = term.length](std::size_t e, std::size_t, double r) {
      known[e] += length * r;
    });
  guess(problem);
  const Topology<dim> &topology = *space.grid.layout.topology;
  const double rounding = 8. * std::numeric_limits<double>::epsilon() * (1. + stiffness) *
                          std::sqrt(static_cast<double>(topology.n_points + topology.n_cells));
  const double fraction = problem.is_smooth ? tuning::implicit_tolerance : tuning::rough_tolerance;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    for_each_entry(trial, [&](std::size_t e, std::size_t, double &q) { q = y[e]; });
    evaluate_trial(problem, rates);
    for_each_entry(rates.values, [&](std::size_t e, std::size_t, double r) { rates_of_y[e] = r; });
    if (iteration == 0)
      choose_scales(problem.length);

    const auto [norm, change] = find_residual(problem.length);
    const double tolerance = fraction * change + rounding;
    if (!std::isfinite(norm))
      return false;
    if (norm <= tolerance) {
      settle_rates(problem.length, rates.values);
      remember(problem.time);
      return true;
    }

    if (stiffness > tuning::multigrid_stiffness && !preconditioner.is_built())
      preconditioner.build(densities, problem.length);
    KrylovSolver::Operator cycle;
    if (preconditioner.is_built())
      cycle = [this](const double *x, double *image) { precondition(x, image); };
    if (!solver.solve([&](const double *x, double *image) { multiply(problem, x, image); }, cycle,
                      std::max(0.8 * tolerance, linear_reduction * norm)))
      break;
    const double *const step = solver.solution();
    for (std::size_t e = 0; e < y.size(); ++e)
      y[e] += scales[e] * step[e];
  }
  static std::once_flag warned;
  std::call_once(warned, warn,
                 "the solver for the viscous terms has not converged, so steps are shortened; this "
                 "happens beside a near vacuum, where the viscosity over the density is huge");
  return false;
}

template class ImplicitStage<1>;
template class ImplicitStage<2>;
template class ImplicitStage<3>;
} // namespace ActiveFlux::internal
