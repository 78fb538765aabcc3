#pragma once

#include <active_flux/base/exceptions.h>
#include <active_flux/schemes/path.h>

namespace ActiveFlux::internal
{
/// Turns the survey of one rank into that of the whole mesh.
inline void combine(const Communicator &ranks, Survey &survey)
{
  std::array<double, 4> maxima = {survey.max_speed, -survey.range.lower, survey.range.upper,
                                  survey.is_sound ? 0. : 1.};
  ranks.max(maxima.data(), maxima.size());
  survey.include({maxima[0], {-maxima[1], maxima[2]}, maxima[3] <= 0.});
}

/// The states on the prescribed boundaries. Stages and steps share times, so the last few are kept.
template <int dim>
class PrescribedStates
{
public:
  struct Snapshot
  {
    double time = -infinity;
    std::vector<Components> states;
    Survey survey; ///< Of all ranks.
  };

  PrescribedStates(const Problem<dim> &problem, const std::vector<Position<dim>> &positions)
      : problem(problem), ranks(problem.layout.topology->ranks), positions(positions),
        exist(ranks.any(!positions.empty()))
  {
    if (exist && !problem.boundaries.prescribed_state)
      throw InputError("a boundary is prescribed, but no state is given for it",
                       "Boundary/Function expression");
  }

  bool empty() const { return !exist; }

  /// The function may have changed since it was last asked.
  void forget() { snapshots.fill({}); }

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
    snapshot.states.clear();
    snapshot.survey = {};
    ranks.together([&] { fill(snapshot, time); });
    combine(ranks, snapshot.survey);
    snapshot.time = time;
    return snapshot;
  }

private:
  void fill(Snapshot &snapshot, const double time) const
  {
    snapshot.states.reserve(positions.size());
    for (const Position<dim> &x : positions) {
      const Components &q =
          snapshot.states.emplace_back(problem.boundaries.prescribed_state(x, time));
      if (const int n = problem.layout.n_components; static_cast<int>(q.size()) != n)
        throw InputError(text("the prescribed state has ", q.size(), " components, not ", n));
      snapshot.survey.include(problem.kernel.survey({q.begin(), 1, 1}, problem.speeds));
      if (!snapshot.survey.is_sound)
        throw RunError(text("at t = ", time, ", in the prescribed state, ",
                            describe_fault<dim>(problem.law, problem.law.to_primitive(q), x)));
    }
  }

  const Problem<dim> &problem;
  const Communicator &ranks;
  const std::vector<Position<dim>> &positions;
  bool exist;
  std::array<Snapshot, 4> snapshots;
  std::size_t last_asked = 0, last_filled = 0;
};
} // namespace ActiveFlux::internal
