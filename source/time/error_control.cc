#include <active_flux/time/error_control.h>

namespace ActiveFlux::internal
{
namespace
{
/// The even number of intervals, from `least` on, that divides a step finely enough for a run
/// to take as many looks as are `affordable`.
int count_looks(const double dt, const double end_time, const double affordable, const int least)
{
  const double in_run = std::clamp<double>(affordable, tuning::fewest_looks, tuning::most_looks);
  const double share = std::min(dt / std::abs(end_time), 1.);
  return std::max(least, 2 * static_cast<int>(std::ceil(0.5 * share * in_run)));
}
} // namespace

template <int dim>
ErrorControl<dim>::ErrorControl(const Workspace<dim> &work, PrescribedStates<dim> &prescribed,
                                History &history)
    : work(work), prescribed(prescribed), history(history), ranks(work.grid->ranks()),
      n_faces(ranks.sum(static_cast<double>(work.boundary->own_prescribed_faces.size())))
{}

template <int dim>
Extremes ErrorControl<dim>::scan_boundary(const double time, const double dt, const double end_time)
{
  const std::vector<int> &faces = work.boundary->own_prescribed_faces;
  Extremes waves;
  const auto read_end = [&](const double moment, std::vector<Components> &states) {
    const auto &snapshot = prescribed.at(moment);
    waves.include(snapshot.extremes);
    states.resize(faces.size());
    std::transform(faces.begin(), faces.end(), states.begin(),
                   [&](const int face) { return snapshot.states.read(face); });
  };
  read_end(time, first);
  read_end(time + dt, last);

  distances.assign(faces.size(), Components(waves.lowest.size(), 0.));
  const int n_looks =
      looks_sparingly ? 2 : count_looks(dt, end_time, tuning::boundary_evaluations / n_faces, 2);
  const Extremes seen =
      prescribed.scan(time, dt, n_looks, [&](const double s, const Array &states) {
        for (std::size_t f = 0; f < faces.size(); ++f) {
          // A vacuum has no concentration that could jump.
          const bool has_fluid =
              std::min({first[f][0], last[f][0], states(faces[f], 0)}) > tuning::least_carrier;
          const int n =
              static_cast<int>(distances[f].size()) - (has_fluid ? 0 : work.equation.n_tracers);
          for (int c = 0; c < n; ++c) {
            const double chord = first[f][c] + s * (last[f][c] - first[f][c]);
            distances[f][c] = std::max(distances[f][c], std::abs(states(faces[f], c) - chord));
          }
        }
      });
  waves.include(seen);
  watch(waves);
  return waves;
}

template <int dim>
double ErrorControl<dim>::boundary_error(const double crossings) const
{
  Components scale = variation();
  for (std::size_t c = 0; c < scale.size(); ++c)
    scale[c] +=
        tuning::negligible_variation * Range{history.lowest[c], history.highest[c]}.magnitude();
  // Whole numbers have the same sum in any order.
  constexpr double unit = 0x1p-20;
  const Topology<dim> &topology = *work.grid->layout.topology;
  const double finest_area = std::pow(topology.shortest_edge, dim - 1);
  std::array<double, 2> sums = {};
  auto error = distances.begin();
  for (const PrescribedFace<dim> &face : work.boundary->prescribed_faces) {
    if (!(face.cells.area > 0.))
      continue;
    double largest = 0.;
    for (std::size_t c = 0; c < error->size(); ++c)
      largest = std::max(largest, quotient_or((*error)[c], scale[c], 0.));
    ++error;
    // In a box with levels, a coarse face counts for the fine ones that it stands for.
    const double count = topology.levels ? std::round(face.cells.area / finest_area) : 1.;
    sums[0] += count * std::round(largest / unit);
    sums[1] += count;
  }
  ranks.sum(sums.data(), sums.size());
  // Data that are wrong for as long as a wave needs to cross a cell make that cell as wrong.
  return crossings * (unit * sums[0] / sums[1]) / tuning::boundary_tolerance;
}

template <int dim>
void ErrorControl<dim>::watch(const Extremes &states)
{
  widen(history.lowest, history.highest, states.lowest, states.highest);
}

template <int dim>
int ErrorControl<dim>::source_looks(const double dt, const double end_time) const
{
  if (dt < tuning::finest_timing * std::abs(end_time))
    return 0;
  const double affordable = tuning::source_evaluations / work.grid->layout.topology->n_cells;
  return looks_sparingly ? 4 : count_looks(dt, end_time, affordable, 4);
}

template <int dim>
int ErrorControl<dim>::field_looks(const double dt, const double end_time)
{
  return count_looks(dt, end_time, 0., 2);
}

template <int dim>
Components ErrorControl<dim>::variation() const
{
  Components result = history.highest;
  add(result, -1., history.lowest);
  return result;
}

template <int dim>
std::optional<double> ErrorControl<dim>::judge(const double error, const double dt)
{
  const double factor = std::clamp(tuning::step_safety / std::cbrt(error), tuning::most_shrinking,
                                   tuning::most_growth);
  // A step that was short for another reason says nothing against longer ones.
  history.accurate_step =
      factor < tuning::most_growth ? factor * dt : std::max(history.accurate_step, factor * dt);
  return error <= 1. ? std::nullopt : std::optional(factor * dt);
}

template class ErrorControl<1>;
template class ErrorControl<2>;
template class ErrorControl<3>;
} // namespace ActiveFlux::internal
