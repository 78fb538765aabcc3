#pragma once

#include <active_flux/base/exceptions.h>
#include <active_flux/base/threads.h>
#include <active_flux/discretization/boundary.h>
#include <active_flux/operators/kernel.h>
#include <active_flux/operators/tracers.h>
#include <active_flux/time/inlets.h>

#include <set>

namespace ActiveFlux::internal
{
/// The states on the prescribed boundaries, with the concentrations of their tracers and with their
/// given fields. Stages and steps share times, so the last few are kept.
template <int dim>
class PrescribedStates
{
public:
  struct Snapshot
  {
    double time = -infinity;
    std::vector<double> entries;
    Array states;
    Extremes extremes; ///< Of all ranks.
  };

  using Measure = std::function<Extremes(const Array &, int length)>;

  PrescribedStates(const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries,
                   const Communicator &ranks, const BoundaryConditions<dim> &conditions,
                   Measure measure)
      : law(law), ranks(ranks), positions(conditions.prescribed_positions),
        ids(conditions.prescribed_ids), inlets(law, boundaries, conditions, ranks),
        measure(std::move(measure)), exist(ranks.any(!positions.empty())),
        is_steady(boundaries.is_steady)
  {
    if (exist && !boundaries.prescribed_state && !boundaries.prescribed_state_on)
      throw InputError("a boundary is prescribed, but no state is given for it",
                       "Boundary/Function expression");
    for (const unsigned int id : std::set(ids.begin(), ids.end()))
      fields[id] = boundaries.prescribed_state_on ? boundaries.prescribed_state_on(id)
                                                  : boundaries.prescribed_state;
  }

  bool may_change() const { return exist && !is_steady; }

  /// The function may have changed since it was last asked.
  void forget()
  {
    for (Snapshot &snapshot : snapshots)
      snapshot.time = -infinity;
  }

  /// Must be called with the values at the start of each step, by all ranks.
  void follow(const SplitArray &values)
  {
    if (!inlets.exist())
      return;
    inlets.follow(values);
    forget();
  }

  /// The result stays valid during the next call. All ranks must call this.
  const Snapshot &at(double time)
  {
    time = is_steady ? 0. : time;
    for (std::size_t s = 0; s < snapshots.size(); ++s)
      if (!exist || snapshots[s].time == time)
        return snapshots[last_asked = s];
    do
      last_filled = (last_filled + 1) % snapshots.size();
    while (last_filled == last_asked);

    Snapshot &snapshot = snapshots[last_asked = last_filled];
    snapshot.time = -infinity;
    ranks.together([&] { fill(snapshot, time); });
    snapshot.extremes.combine(ranks, n_unknowns(law));
    snapshot.time = time;
    return snapshot;
  }

  /// Calls `f(s, states)` for the times at the shares `s = 1 / n, ..., (n - 1) / n` of a step, for
  /// an even `n`. Returns the extremes of all these states. All ranks must call this.
  template <class Function>
  Extremes scan(const double time, const double dt, const int n, const Function &f)
  {
    const Snapshot &middle = at(time + 0.5 * dt);
    f(0.5, middle.states);
    Extremes all = middle.extremes;
    if (n == 2)
      return all;
    ranks.together([&] {
      Snapshot look;
      for (int k = 1; k < n; ++k)
        if (2 * k != n) {
          fill(look, time + dt * k / n);
          f(1. * k / n, look.states);
          all.include(look.extremes);
        }
    });
    all.combine(ranks, n_unknowns(law));
    return all;
  }

private:
  void fill(Snapshot &snapshot, const double time) const
  {
    const int n = law.n_components();
    const auto length = static_cast<int>(positions.size());
    const Abilities equation = law.abilities();
    const int n_evaluated = equation.is_well_balanced ? 0 : equation.n_given_fields;
    const int first_tracer = law.bare().n_components();
    snapshot.entries.resize((n + n_evaluated) * positions.size());
    snapshot.states = {snapshot.entries.data(), 1, length, n + n_evaluated};
    for_each_chunk(length, 1024, [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        Components q = fields.at(ids[i])(positions[i], time);
        if (static_cast<int>(q.size()) != n)
          throw InputError(text("the prescribed state has ", q.size(), " components, not ", n));
        if (!law.is_admissible(q))
          throw RunError(text("at t = ", time, ", in the prescribed state, ",
                              describe_fault<dim>(law, law.to_primitive(q), positions[i])));
        for (int c = first_tracer; c < first_tracer + equation.n_tracers; ++c)
          q[c] = concentration(q[c], q[0]);
        if (n_evaluated > 0)
          for (const double field : law.field_values()->at(positions[i], time))
            q.push_back(field);
        snapshot.states.write(i, q);
      }
    });
    inlets.fill(snapshot.states, time);
    snapshot.extremes = measure(snapshot.states, length);
  }

  const ConservationLaw<dim> &law;
  std::map<unsigned int, TimeField<dim>> fields;
  const Communicator &ranks;
  const std::vector<Position<dim>> &positions;
  const std::vector<unsigned int> &ids;
  Inlets<dim> inlets;
  Measure measure;
  bool exist, is_steady;
  std::array<Snapshot, 4> snapshots;
  std::size_t last_asked = 0, last_filled = 0;
};
} // namespace ActiveFlux::internal
