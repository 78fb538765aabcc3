#include <active_flux/grids/on_grid.h>
#include <active_flux/operators/fractions.h>
#include <active_flux/operators/tracer_passes.h>

#include <set>

namespace ActiveFlux::internal
{
template <int dim>
Tracers<dim>::Tracers(Workspace<dim> &work, const int n_tracers, const Scheme &scheme)
    : work(work), has_safeguard(scheme.safeguard), own(n_tracers)
{
  using Places = typename GridStorage<dim>::Places;
  GridStorage<dim> &grid = *work.grid;
  const auto for_step = [&] {
    return scheme.order > 3 || work.equation.has_diffusion ? grid.allocate(Places::faces, 1)
                                                           : Array();
  };
  for (Own &tracer : own) {
    const Array concentration = grid.allocate(Places::all, 1);
    tracer = {concentration, grid.allocate_centres(concentration), grid.allocate(Places::faces, 1),
              for_step(),    grid.allocate(Places::faces, 1),      grid.allocate(Places::cells, 1)};
  }
  shared = {for_step(), grid.allocate(Places::faces, 1), grid.allocate(Places::cells, 1),
            grid.allocate(Places::cells, 1)};
}

template <int dim>
template <class Function>
void Tracers<dim>::for_each_tracer(const Stage &stage, const Function &f) const
{
  on_grid<1, Pack>(*work.grid, [&](const auto &grid) {
    for (int t = 0; t < static_cast<int>(own.size()); ++t)
      f(TracerPasses(grid.narrow(), work, stage, t, own[t], shared));
  });
}

template <int dim>
template <class Function>
void Tracers<dim>::for_each_group(const Stage &stage, const Function &f) const
{
  on_grid<1, Pack>(*work.grid, [&](const auto &grid) {
    for (const std::vector<int> &group : fractions)
      f(FractionPasses(grid.narrow(), stage, own, group));
  });
}

template <int dim>
void Tracers<dim>::propose(const Stage &stage)
{
  if (stage.is_first && has_safeguard)
    fractions = find_fractions(*work.grid, stage, static_cast<int>(own.size()));
  for (std::size_t t = 0; t < own.size(); ++t)
    work.grid->share(stage.old_tracers[t]);
  for_each_tracer(stage, [](const auto &passes) {
    passes.reconstruct();
    passes.propose();
  });
}

template <int dim>
void Tracers<dim>::follow(const Stage &stage) const
{
  for_each_tracer(stage, [&](const auto &passes) {
    passes.complete();
    if (!stage.is_limited) {
      passes.update_averages();
      passes.weigh_points();
    }
  });
  if (stage.is_limited)
    advance_within_bounds(stage, work.fluxes);
}

template <int dim>
void Tracers<dim>::advance_within_bounds(const Stage &stage, const Array &mass) const
{
  for_each_tracer(stage, [&](const auto &passes) { passes.limit_fluxes(mass); });
  for_each_group(stage, [&](const auto &passes) { passes.balance_fluxes(mass); });
  for_each_tracer(stage, [](const auto &passes) {
    passes.update_averages();
    passes.limit_points();
  });
  for_each_group(stage, [](const auto &passes) { passes.balance_points(); });
  for_each_tracer(stage, [](const auto &passes) { passes.weigh_points(); });
}

template <int dim>
void Tracers<dim>::carry_along(const Stage &stage, const OpenFace<dim> &face, const double density,
                               const double mass_flux) const
{
  for (std::size_t t = 0; t < own.size(); ++t)
    own[t].fluxes(face.slot, 0) +=
        mass_flux * concentration(stage.new_tracers[t](face.cells.inner_cell, 0), density,
                                  stage.tracer_bounds[t]);
}

template <int dim>
void Tracers<dim>::keep_concentrations(const Stage &stage, const int cell,
                                       const double density) const
{
  for (std::size_t t = 0; t < own.size(); ++t) {
    double &tracer = stage.new_tracers[t](cell, 0);
    tracer = stage.new_values(cell, 0) * concentration(tracer, density, stage.tracer_bounds[t]);
  }
}

template <int dim>
void Tracers<dim>::meet_conditions(const Stage &stage, const std::function<void()> &change,
                                   const bool imposes) const
{
  const Array &fluid = stage.new_values;
  const auto &points = work.grid->boundary.points;
  const auto read = [&](const int slot) {
    Components q = {fluid(slot, 0)};
    for (std::size_t t = 0; t < own.size(); ++t)
      q.push_back(stage.new_tracers[t](slot, 0));
    return q;
  };
  std::vector<Components> before(points.size());
  std::transform(points.begin(), points.end(), before.begin(),
                 [&](const auto &p) { return read(p.slot); });
  change();

  std::set<int> were_empty;
  for (std::size_t p = 0; p < points.size(); ++p)
    if (const int slot = points[p].slot; fluid(slot, 0) != before[p][0]) {
      if (!(before[p][0] > tuning::least_carrier))
        were_empty.insert(slot);
      for (std::size_t t = 0; t < own.size(); ++t)
        stage.new_tracers[t](slot, 0) =
            fluid(slot, 0) * concentration(before[p][1 + t], before[p][0], stage.tracer_bounds[t]);
    }
  if (!imposes)
    return;
  work.boundary->for_each_prescribed_point(
      [&](const int slot, const int number, const auto &normal) {
        const auto momentum = Values<dim>::from([&](const int d) { return fluid(slot, 1 + d); });
        const bool enters = dot(momentum, normal) < 0. || were_empty.count(slot) > 0;
        if (enters && stage.prescribed_after(number, 0) > tuning::least_carrier)
          for (int t = 0; t < static_cast<int>(own.size()); ++t)
            stage.new_tracers[t](slot, 0) =
                fluid(slot, 0) * stage.prescribed_after(number, fluid.n_components + t);
      });
}

template <int dim>
void Tracers<dim>::gather(const double share, const bool is_first) const
{
  on_grid<1, Pack>(*work.grid, [&](const auto &grid) {
    using Grid = std::decay_t<decltype(grid)>;
    const auto add = [&](const Array &sums, const Array &fluxes) {
      grid.for_each_face([=, sum = typename Grid::Numbers(sums),
                          flux = typename Grid::Component(fluxes.component(0))](const auto &face) {
        sum.set(face.place, (is_first ? Pack(0.) : sum[face.place]) + share * flux[face.place]);
      });
    };
    add(shared.step_mass_fluxes, work.fluxes);
    for (const Own &tracer : own)
      add(tracer.step_fluxes, tracer.fluxes);
  });
}

template <int dim>
void Tracers<dim>::limit(const Stage &step)
{
  for (Own &tracer : own)
    std::swap(tracer.fluxes, tracer.step_fluxes);
  for_each_tracer(step, [](const auto &passes) {
    passes.reconstruct();
    passes.read_new_concentrations();
  });
  advance_within_bounds(step, shared.step_mass_fluxes);
  meet_conditions(
      step, [] {}, true);
}

template <int dim>
Components Tracers<dim>::outflow() const
{
  Components result;
  for (const Own &tracer : own)
    result.push_back(work.boundary->outflow(tracer.fluxes)[0]);
  return result;
}

template class Tracers<1>;
template class Tracers<2>;
template class Tracers<3>;
} // namespace ActiveFlux::internal
