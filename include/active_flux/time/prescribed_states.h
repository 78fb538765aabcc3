#pragma once

#include <active_flux/base/exceptions.h>
#include <active_flux/base/threads.h>
#include <active_flux/discretization/boundary.h>
#include <active_flux/operators/kernel.h>

#include <set>

namespace ActiveFlux::internal
{
/// The states on the prescribed boundaries. Stages and steps share times, so the last few are kept.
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

    /// The `states` of a copy.
    Array view() { return {entries.data(), 1, states.component_stride, states.n_components}; }
  };

  using Measure = std::function<Extremes(const Array &, int length)>;

  PrescribedStates(const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries,
                   const Communicator &ranks, const std::vector<Position<dim>> &positions,
                   const std::vector<unsigned int> &ids, Measure measure)
      : law(law), ranks(ranks), positions(positions), ids(ids), measure(std::move(measure)),
        exist(ranks.any(!positions.empty()))
  {
    if (exist && !boundaries.prescribed_state && !boundaries.prescribed_state_on)
      throw InputError("a boundary is prescribed, but no state is given for it",
                       "Boundary/Function expression");
    for (const unsigned int id : std::set(ids.begin(), ids.end()))
      fields[id] = boundaries.prescribed_state_on ? boundaries.prescribed_state_on(id)
                                                  : boundaries.prescribed_state;
  }

  bool empty() const { return !exist; }

  /// The function may have changed since it was last asked.
  void forget()
  {
    for (Snapshot &snapshot : snapshots)
      snapshot.time = -infinity;
  }

  /// The result stays valid during the next call. All ranks must call this.
  const Snapshot &at(const double time)
  {
    for (std::size_t s = 0; s < snapshots.size(); ++s)
      if (!exist || snapshots[s].time == time)
        return snapshots[last_asked = s];
    do
      last_filled = (last_filled + 1) % snapshots.size();
    while (last_filled == last_asked);

    Snapshot &snapshot = snapshots[last_asked = last_filled];
    snapshot.time = -infinity;
    ranks.together([&] { fill(snapshot, time); });
    snapshot.extremes.combine(ranks);
    snapshot.time = time;
    return snapshot;
  }

private:
  void fill(Snapshot &snapshot, const double time) const
  {
    const int n = law.n_components();
    const auto length = static_cast<int>(positions.size());
    snapshot.entries.resize(n * positions.size());
    snapshot.states = {snapshot.entries.data(), 1, length, n};
    for_each_chunk(length, 1024, [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const Components q = fields.at(ids[i])(positions[i], time);
        if (static_cast<int>(q.size()) != n)
          throw InputError(text("the prescribed state has ", q.size(), " components, not ", n));
        if (!law.is_admissible(q))
          throw RunError(text("at t = ", time, ", in the prescribed state, ",
                              describe_fault<dim>(law, law.to_primitive(q), positions[i])));
        snapshot.states.write(i, q);
      }
    });
    snapshot.extremes = measure(snapshot.states, length);
  }

  const ConservationLaw<dim> &law;
  std::map<unsigned int, TimeField<dim>> fields;
  const Communicator &ranks;
  const std::vector<Position<dim>> &positions;
  const std::vector<unsigned int> &ids;
  Measure measure;
  bool exist;
  std::array<Snapshot, 4> snapshots;
  std::size_t last_asked = 0, last_filled = 0;
};
} // namespace ActiveFlux::internal
