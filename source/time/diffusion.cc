#include <active_flux/diffusion/fraction_sum.h>
#include <active_flux/diffusion/profile_speed.h>
#include <active_flux/operators/fractions.h>
#include <active_flux/time/diffusion.h>

namespace ActiveFlux::internal
{
template <int dim>
Diffusion<dim>::Diffusion(const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries,
                          const Kernel<dim> &kernel, Workspace<dim> &work)
    : outflow(law.n_components(), 0.), kernel(kernel), work(work), space(*work.grid, boundaries),
      limiter(space, *work.boundary)
{
  for (int array = 0; array <= work.equation.n_tracers; ++array)
    if (law.diffusion(array) != nullptr)
      parts.emplace_back(space, work, law, boundaries, array);
  if (parts.front().system.walls)
    reaction.emplace(parts.front().system, law.bare(), work);
}

template <int dim>
void Diffusion<dim>::hold_walls(const State &state, const double time)
{
  if (std::optional<NoSlipWalls<dim>> &walls = parts.front().system.walls) {
    walls->forget();
    walls->set_time(time);
    walls->hold(state[0]);
  }
}

template <int dim>
double Diffusion<dim>::look_at(const State &state, const double time)
{
  double largest = 0.;
  for (Part &part : parts) {
    part.decay_rate = part.system.largest_rate(part.system.in(state), time);
    largest = std::max(largest, part.decay_rate);
    if (!part.system.traits.is_fluid || work.trouble.data == nullptr || part.decay_rate == 0.)
      continue;
    if (work.viscous_speeds.data == nullptr)
      work.viscous_speeds = space.grid.allocate(GridStorage<dim>::Places::faces, 1);
    part.system.find_viscous_speeds(state[0], work.viscous_speeds);
  }
  return largest;
}

// An explicit method needs only the latest rates, unless a limiter takes the whole step anew.
template <int dim>
auto Diffusion<dim>::rates_of(Part &part, const Method &method, const std::size_t k) const
    -> Rates &
{
  const bool keeps_all = method[0].implicit > 0. || part.system.traits.n_components == 1;
  while (part.rates.size() <= (keeps_all ? k : 0))
    part.rates.push_back({part.system.allocate(), {}});
  return part.rates[keeps_all ? k : 0];
}

template <int dim>
void Diffusion<dim>::book(Part &part, const Rates &rates, const double share,
                          const Array &prescribed)
{
  part.latest = &rates - part.rates.data();
  for (std::size_t c = 0; c < rates.outflow.size(); ++c)
    outflow[part.system.first_component + c] += share * rates.outflow[c];
  if (face_fluxes.data != nullptr)
    part.system.gauge(prescribed, share, face_fluxes);
}

template <int dim>
void Diffusion<dim>::add(const Part &part, const Increment &increment, const Stage &stage,
                         const bool limits, const Diffused &state) const
{
  const DiffusionSystem<dim> &system = part.system;
  if (limits)
    limiter.add(system, increment, state,
                system.array > 0 ? stage.tracer_bounds[system.array - 1] : stage.limits.enforced);
  else
    system.kernel->add(space, increment, state.values);
}

template <int dim>
bool Diffusion<dim>::finish_stage(Part &part, const Step &step, const std::size_t s,
                                  const Stage &stage, const State &from, const State &to)
{
  const Method &method = step.method;
  const double dt = step.dt;
  const StageRule &rule = method[s];
  DiffusionSystem<dim> &system = part.system;
  const auto set_time = [&](const double fraction) {
    if (system.walls)
      system.walls->set_time(step.time + fraction * step.dt);
  };
  // The strongly stable implicit methods do without the rates of the start.
  if ((s == 0 || method[s - 1].implicit == 0.) && rule.diffusion[s] != 0.) {
    set_time(rule.flux_time);
    Rates &rates = rates_of(part, method, s);
    system.evaluate(system.in(from), stage.prescribed_during, rates);
    book(part, rates, rule.diffusion_share, stage.prescribed_during);
  }
  set_time(rule.end_time);
  auto pushes = system.walls ? system.walls->stop(to[0]) : typename NoSlipWalls<dim>::Pushes();
  Increment increment;
  const auto include = [&](const Rates &rates, const double weight) {
    increment.terms.push_back({rates.values, weight * dt});
    for (std::size_t p = 0; p < pushes.size(); ++p)
      pushes[p] += weight * dt * rates.pushes[p];
  };
  for (std::size_t k = 0; k <= s; ++k)
    if (rule.diffusion[k] != 0.)
      include(rates_of(part, method, k), rule.diffusion[k]);

  if (rule.implicit > 0.) {
    if (!part.implicit)
      part.implicit.emplace(system);
    if (s == 0)
      part.implicit->begin_step(system.in(from), part.decay_rate, stage.limits.max_speed);
    Rates &rates = rates_of(part, method, s + 1);
    if (!part.implicit->solve({system.in(to), increment, rule.implicit * dt, stage.prescribed_after,
                               rule.end_time, method[0].diffusion[0] != 0.},
                              rates))
      return false;
    book(part, rates, s + 1 < method.size() ? method[s + 1].diffusion_share : rule.implicit,
         stage.prescribed_after);
    include(rates, rule.implicit);
  }
  const bool limits = stage.is_limited && (stage.limits.everywhere || system.array > 0);
  add(part, increment, stage, limits, system.in(to));
  if (system.walls) {
    system.walls->reflect(to, work.given.values, pushes, stage.limits.crossing_time());
    // So much of what a stage adds is left at the end of the step.
    reaction->apply(stage, pushes, rule.share / stage.length, outflow, face_fluxes);
  }
  return true;
}

template <int dim>
bool Diffusion<dim>::finish_stage(const Step &step, const std::size_t s, const Stage &stage,
                                  const State &from, const State &to)
{
  if (s == 0) {
    std::fill(outflow.begin(), outflow.end(), 0.);
    for (const int face : watched_faces)
      face_fluxes.write(face, outflow);
    if (reaction)
      reaction->forces.clear();
    fractions = find_fractions(space.grid, stage, work.equation.n_tracers);
  }
  for (Part &part : parts)
    if (!finish_stage(part, step, s, stage, from, to))
      return false;
  kernel.impose(work, stage);
  if (const auto &walls = parts.front().system.walls)
    walls->hold(to[0]);
  // The next stage shares the values that it starts from, but the result of a step is read at once.
  if (s + 1 == step.method.size())
    for (const Array &values : to)
      space.grid.share(values);
  return true;
}

// In the other order, the fluxes would carry a crest that is still at its bound, and be limited.
template <int dim>
void Diffusion<dim>::begin_limited_step(const Step &step, Stage &whole, const State &start,
                                        const State &spare)
{
  const std::size_t first = work.tracers ? 1 : 0;
  for (std::size_t a = first; a < start.size(); ++a)
    for (const int slot : space.slots)
      spare[a](slot, 0) = start[a](slot, 0);
  for (Part &part : parts)
    if (const std::size_t a = part.system.array; a >= first) {
      Increment increment = {{}, false};
      for (std::size_t k = 0; k < step.method.size(); ++k)
        increment.terms.push_back(
            {rates_of(part, step.method, k).values, step.method[k].diffusion_share * step.dt});
      add(part, increment, whole, true, {spare[a], start[0]});
    }
  for (std::size_t a = first; a < start.size(); ++a)
    space.grid.share(spare[a]);
  if (work.tracers) {
    whole.old_tracers = spare.data() + 1;
  } else {
    whole.old_values = spare[0];
    work.boundary->continue_solution(spare[0]);
  }
}

template <int dim>
bool Diffusion<dim>::diffuse_alike(const std::vector<int> &tracers) const
{
  std::multiset<double> rates;
  for (const Part &part : parts)
    if (std::count(tracers.begin(), tracers.end(), part.system.array - 1) > 0)
      rates.insert(part.decay_rate);
  return !rates.empty() && rates.count(*rates.begin()) == tracers.size();
}

template <int dim>
void Diffusion<dim>::finish_step(const State &result, const std::vector<Range> &bounds,
                                 const double dt)
{
  for (const std::vector<int> &group : fractions)
    if (diffuse_alike(group)) {
      std::vector<Fraction> members(group.size());
      std::transform(group.begin(), group.end(), members.begin(), [&](const int t) {
        return Fraction{result[1 + t], bounds[t]};
      });
      const std::vector<double> gains = restore_sum(space, result[0], members);
      for (std::size_t m = 0; m < group.size() && space.grid.ranks().is_root(); ++m)
        outflow[result[0].n_components + group[m]] -= gains[m] / dt;
    }
}

template <int dim>
double Diffusion<dim>::cfl_number(const State &before, const State &after, const double dt,
                                  const double wave_speed) const
{
  double largest = 0.;
  for (const Part &part : parts)
    largest =
        std::max(largest, cells_moved(part.system, part.system.in(before), part.system.in(after),
                                      {part.rates[part.latest].values, dt}, wave_speed));
  return largest;
}

template <int dim>
void Diffusion<dim>::watch_faces(const std::set<int> &faces)
{
  watched_faces = faces;
  if (face_fluxes.data == nullptr)
    face_fluxes =
        space.grid.allocate(GridStorage<dim>::Places::faces, static_cast<int>(outflow.size()));
  for (Part &part : parts)
    part.system.watch_faces(faces);
}

template <int dim>
Position<dim> Diffusion<dim>::friction(const State &state, const unsigned int id)
{
  DiffusionSystem<dim> &system = parts.front().system;
  if (system.array > 0)
    return {};
  Position<dim> of_last_step = reaction ? reaction->forces[id] : Position<dim>();
  space.grid.ranks().sum(of_last_step.data(), dim);
  return to_position(to_values<dim>(system.friction(system.in(state), id)) +
                     to_values<dim>(of_last_step));
}

template class Diffusion<1>;
template class Diffusion<2>;
template class Diffusion<3>;
} // namespace ActiveFlux::internal
