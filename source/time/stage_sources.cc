#include <active_flux/time/stage_sources.h>

namespace ActiveFlux::internal
{
template <int dim>
StageSources<dim>::StageSources(const ConservationLaw<dim> &law, Workspace<dim> &work) : work(work)
{
  if (const SourceFormulas *formulas = law.source_formulas();
      formulas != nullptr && formulas->separated && !formulas->separated->given.empty())
    given.emplace(*formulas->separated, work);
  const Exchange<dim> *exchange = law.exchange();
  if (exchange != nullptr && exchange->sink)
    sink.emplace(*exchange->sink, work);
  if (exchange != nullptr && exchange->coefficient)
    work.coefficient = &*exchange->coefficient;
}

template <int dim>
void StageSources<dim>::begin_stage(const Method &method, const std::size_t s, const double time,
                                    const double dt)
{
  if (s == 0) {
    from_source = 0.;
    from_sink = {};
    if (given)
      given->begin_step(method, time, dt);
  }
  if (given)
    given->begin_stage(s);
}

template <int dim>
void StageSources<dim>::finish_stage(const Stage &stage, const Method &method, const std::size_t s,
                                     const double time, const double dt)
{
  // So much of what a stage adds is left at the end of the step.
  const double weight = method[s].share / method[s].length;
  from_source += weight * work.sourced_mass;
  if (!sink)
    return;
  add(from_sink, weight, sink->drain(stage, time + method[s].flux_time * dt));
  // The next stage shares the values that it starts from, but the result of a step is read at once.
  if (s + 1 == method.size()) {
    work.grid->share(stage.new_values);
    for (int t = 0; t < work.equation.n_tracers; ++t)
      work.grid->share(stage.new_tracers[t]);
  }
}

template <int dim>
void StageSources<dim>::check_coefficient(const Array &values) const
{
  const GridStorage<dim> &grid = *work.grid;
  if (work.coefficient == nullptr || !grid.ranks().any(work.has_bad_coefficient.exchange(false)))
    return;
  grid.ranks().together([&] {
    grid.for_each_own_run([&](const std::size_t first, const int slot, const int length) {
      for (int i = 0; i < length; ++i)
        if (values(slot + i, 0) > 0.)
          (*work.coefficient)(0., position_of(grid.layout, first + i), values(slot + i, 0));
    });
  });
}

template class StageSources<1>;
template class StageSources<2>;
template class StageSources<3>;
} // namespace ActiveFlux::internal
