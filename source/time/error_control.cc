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
{
  history.lowest.resize(work.fluxes.n_components, infinity);
  history.highest.resize(work.fluxes.n_components, -infinity);
}

template <int dim>
double
ErrorControl<dim>::boundary_error(const double time, const double dt, const double end_time,
                                  Extremes waves,
                                  const std::function<double(const Extremes &)> &crossing_time)
{
  if (prescribed.empty())
    return 0.;
  const auto look_at = [&](const double moment) -> const auto &
  {
    const auto &snapshot = prescribed.at(moment);
    waves.include(snapshot.extremes);
    include(snapshot.states, static_cast<int>(work.boundary->prescribed_positions.size()));
    return snapshot;
  };
  auto first = look_at(time);
  auto last = look_at(time + dt);
  const int n_looks = count_looks(dt, end_time, tuning::boundary_evaluations / n_faces, 2);
  double distance = 0.;
  double error = 0.;
  for (int look = 1; look < n_looks && error <= 1.; ++look) {
    const double s = 1. * look / n_looks;
    const Array states = look_at(time + s * dt).states;
    combine_ranges();
    distance = std::max(distance, distance_from_chord(states, {first.view(), last.view()}, s));
    // Data that are wrong for as long as a wave needs to cross a cell make that cell as wrong.
    const double crossings = dt / crossing_time(waves);
    error = std::max(crossings * distance / tuning::boundary_tolerance,
                     std::pow(crossings / tuning::allowed_speed_growth, 3));
  }
  return error;
}

template <int dim>
double ErrorControl<dim>::distance_from_chord(const Array &states, const std::array<Array, 2> &ends,
                                              const double s) const
{
  Components scale = variation();
  for (std::size_t c = 0; c < scale.size(); ++c)
    scale[c] +=
        tuning::negligible_variation * Range{history.lowest[c], history.highest[c]}.magnitude();
  // Whole numbers have the same sum in any order.
  constexpr double unit = 0x1p-20;
  double sum = 0.;
  for (const int i : work.boundary->own_prescribed_faces) {
    double largest = 0.;
    for (int c = 0; c < states.n_components; ++c) {
      const double chord = ends[0](i, c) + s * (ends[1](i, c) - ends[0](i, c));
      largest = std::max(largest, quotient_or(std::abs(states(i, c) - chord), scale[c], 0.));
    }
    sum += std::round(largest / unit);
  }
  return unit * ranks.sum(sum) / n_faces;
}

template <int dim>
void ErrorControl<dim>::watch(const Array &state)
{
  for (const auto &range : work.grid->ranges)
    include(state.from(range.first), range.length);
  combine_ranges();
}

template <int dim>
int ErrorControl<dim>::source_looks(const double dt, const double end_time) const
{
  if (dt < tuning::finest_timing * std::abs(end_time))
    return 0;
  const Topology<dim> &topology = *work.grid->layout.topology;
  return count_looks(dt, end_time,
                     tuning::source_evaluations / (topology.n_points + topology.n_cells), 4);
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

template <int dim>
void ErrorControl<dim>::include(const Array &states, const int length)
{
  for (int c = 0; c < states.n_components; ++c) {
    Range range = {history.lowest[c], history.highest[c]};
    for (int i = 0; i < length; ++i)
      range.include(states(i, c));
    history.lowest[c] = range.lower;
    history.highest[c] = range.upper;
  }
}

template <int dim>
void ErrorControl<dim>::combine_ranges()
{
  const std::size_t n = history.lowest.size();
  std::array<double, std::size_t{2} *max_components> maxima = {};
  for (std::size_t c = 0; c < n; ++c) {
    maxima[c] = -history.lowest[c];
    maxima[n + c] = history.highest[c];
  }
  ranks.max(maxima.data(), 2 * n);
  for (std::size_t c = 0; c < n; ++c) {
    history.lowest[c] = -maxima[c];
    history.highest[c] = maxima[n + c];
  }
}

template class ErrorControl<1>;
template class ErrorControl<2>;
template class ErrorControl<3>;
} // namespace ActiveFlux::internal
