#include <active_flux/base/threads.h>
#include <active_flux/base/world.h>
#include <active_flux/discretization/formula_mean.h>
#include <active_flux/equations/formula/bounds.h>
#include <active_flux/equations/formula/data.h>
#include <active_flux/time/given_source.h>

namespace ActiveFlux::internal
{
namespace
{
/// B at the times of the stages, shifted alike so that the method integrates it exactly. For a
/// smooth B, the shift is of the order of the method's error. If it would give B a new sign, as
/// where rain sets in, the values are scaled instead.
std::vector<double> factors_in_stages(const Formula &formula, const Method &method,
                                      const double time, const double dt)
{
  const FormulaMean<1> rule = {formula, {time}, 0};
  std::vector<double> factors;
  Range seen;
  double quadrature = 0.;
  for (const StageRule &stage : method) {
    const double moment = time + stage.flux_time * dt;
    bool has_missed = false;
    seen.include(factors.emplace_back(rule.value(&moment, has_missed)));
    quadrature += stage.share * factors.back();
    if (has_missed)
      MissedTimes::note(moment);
  }
  if (!formula.uses(0))
    return factors;
  const double mean = mean_in_time(formula, time, time + dt, false).mean;
  const double shift = mean - quadrature;
  const bool turns = (seen.lower >= 0. && seen.lower + shift < 0.) ||
                     (seen.upper <= 0. && seen.upper + shift > 0.);
  const bool takes_mean =
      seen.lower == seen.upper || !std::isfinite(shift) || (turns && quadrature == 0.);
  for (double &factor : factors)
    factor = takes_mean ? mean : turns ? factor * (mean / quadrature) : factor + shift;
  return factors;
}

/// Values of a formula below this do not count for its integral over the mesh.
template <int dim>
double negligible_values(const Formula &formula, const Topology<dim> &topology)
{
  std::array<double, 1 + dim> lower = {}, upper = {};
  std::copy(topology.lower.begin(), topology.lower.end(), &lower[1]);
  std::copy(topology.upper.begin(), topology.upper.end(), &upper[1]);
  const Range range = bounds_between(formula, lower.data(), upper.data()).range;
  return range.empty() ? 0. : 1e-4 * range.magnitude();
}
} // namespace

template <int dim>
GivenSource<dim>::GivenSource(const SeparatedSource &source, Workspace<dim> &work) : work(work)
{
  work.given_source = work.grid->allocate(GridStorage<dim>::Places::all, work.fluxes.n_components);
  for (const SeparatedSource::Term &term : source.given)
    terms.push_back({term});
}

template <int dim>
void GivenSource<dim>::sample(Term &term) const
{
  const Layout<dim> &layout = work.grid->layout;
  const Communicator &ranks = work.grid->ranks();
  const Formula &formula = term.formulas.of_position;
  FormulaMean<dim> rule = mean_in_cells(formula, *layout.topology);
  if (!uses_position(formula, dim)) {
    term.profile = {rule.value(rule.variables.data(), term.has_missed_data)};
    return;
  }
  rule.scale = negligible_values(formula, *layout.topology);

  const std::size_t n_points = layout.n_points(), n_places = n_points + layout.n_cells();
  std::vector<double> state(layout.n_dofs()), doubts(layout.n_cells());
  std::atomic<bool> has_missed_data = false;
  for_each_chunk(n_places, 256, [&](const std::size_t begin, const std::size_t end) {
    bool has_missed = false;
    for (std::size_t i = begin; i < end; ++i) {
      std::array<double, 1 + dim> variables = {};
      const Position<dim> x = position_of(layout, i);
      std::copy(x.begin(), x.end(), &variables[1]);
      double &value = state[layout.place(i)[0]] = rule.value(variables.data(), has_missed);
      if (i >= n_points) {
        const auto result = term.formulas.means->mean(rule, shape_of(layout, i - n_points));
        value = result.mean;
        doubts[i - n_points] = result.doubt;
      }
    }
    if (has_missed)
      has_missed_data = true;
  });
  term.has_missed_data = has_missed_data;
  work.grid->equalise_copies(state.data());

  double largest = 0.;
  std::array<double, 2> sums = {};
  for (std::size_t k = 0; k < layout.n_cells(); ++k) {
    const double magnitude = std::abs(state[layout.average(k)[0]]);
    largest = std::max(largest, magnitude);
    sums[0] += layout.volumes[k] * magnitude;
    sums[1] += layout.volumes[k] * doubts[k];
  }
  largest = ranks.max(largest);
  ranks.sum(sums.data(), sums.size());
  if (sums[1] > tuning::unresolved_source * sums[0] &&
      !term.formulas.means->has_warned.exchange(true))
    warn("Equation/Source may have details that are too thin to be integrated over these cells; "
         "widen them, or use a finer mesh");

  // A point inside a source that is much smaller than a cell stands for the cells around it.
  term.profile.resize(n_places);
  for (std::size_t i = 0; i < n_places; ++i)
    term.profile[i] = std::clamp(state[layout.place(i)[0]], -2. * largest, 2. * largest);
}

template <int dim>
void GivenSource<dim>::begin_step(const Method &method, const double time, const double dt)
{
  for (Term &term : terms) {
    // A mesh may be adapted again before it takes a step.
    if (term.factors.empty())
      sample(term);
    term.factors = factors_in_stages(term.formulas.of_time, method, time, dt);
    for (std::size_t s = 0; s < method.size() && term.has_missed_data; ++s)
      if (term.factors[s] != 0.)
        MissedTimes::note(time + method[s].flux_time * dt);
  }
}

template <int dim>
void GivenSource<dim>::begin_stage(const std::size_t stage)
{
  bool has_changed = false;
  for (Term &term : terms)
    has_changed |= std::exchange(term.factor_in_use, term.factors[stage]) != term.factors[stage];
  if (!has_changed)
    return;
  const Array &rates = work.given_source;
  work.grid->for_each_own_run([&](const std::size_t first, const int slot, const int length) {
    for (int c = 0; c < rates.n_components; ++c)
      for (int i = 0; i < length; ++i) {
        double sum = 0.;
        for (const Term &term : terms)
          if (term.formulas.component == c && term.factor_in_use != 0.)
            sum += term.factor_in_use * term.profile[term.profile.size() > 1 ? first + i : 0];
        rates(slot + i, c) = sum;
      }
  });
  work.grid->share(rates);
}

template class GivenSource<1>;
template class GivenSource<2>;
template class GivenSource<3>;
} // namespace ActiveFlux::internal
