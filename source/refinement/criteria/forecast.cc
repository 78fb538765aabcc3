#include <active_flux/base/threads.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/operators/kernel.h>
#include <active_flux/refinement/criteria/forecast.h>
#include <active_flux/refinement/criteria/lattice.h>
#include <active_flux/refinement/criteria/open_faces.h>
#include <active_flux/time/point_sources.h>

#include <mutex>

namespace ActiveFlux::internal
{
namespace
{
/// Waves may slow down, and then the next adaptation comes later.
constexpr double horizon_margin = 2.;

/// A horizon of more runs than this would spend most of its looks beyond the end.
constexpr double most_runs_ahead = 8.;

/// What a forecast spends on a mesh that has cells of the finest level: evaluations on the whole
/// mesh, and times. It spends more on a coarser mesh, whose steps are longer, and at the start.
constexpr double boundary_budget = 4096., source_budget = 65536., times_ahead = 64.;
constexpr double most_effort = 64., effort_at_start = 4.;

/// The largest speed of a state, for a law whose flux depends on given fields.
template <int dim>
class SpeedInFields
{
public:
  explicit SpeedInFields(const ConservationLaw<dim> &law)
      : values(*law.field_values()), kernel(law.make_kernel(resolve({}, law.abilities())))
  {}

  double operator()(Components q, const Position<dim> &x, const double time) const
  {
    Components fields = values.at(x, time);
    const auto view = [](Components &a) {
      return Array{a.begin(), 1, 1, static_cast<int>(a.size())};
    };
    return kernel->measure(view(q), view(fields), 1, Speeds::along_axes).max_speed;
  }

private:
  const FieldValues<dim> &values;
  std::unique_ptr<Kernel<dim>> kernel;
};

template <int dim>
bool has_speed_in_fields(const ConservationLaw<dim> &law)
{
  return law.abilities().flux_takes_fields && law.field_values() != nullptr;
}

/// Gathers the second differences that the watched variables are about to get, and their ranges.
template <int dim>
class Forecast
{
public:
  Forecast(const Layout<dim> &layout, const ConservationLaw<dim> &law, const double *state,
           const Indicator<dim> &indicator, const Outlook<dim> &outlook)
      : n(static_cast<int>(indicator.scales.size())), bends(n * layout.n_cells()), ranges(n),
        layout(layout), law(law), equation(law.abilities()), state(state), indicator(indicator),
        outlook(outlook),
        effort(std::clamp(layout.topology->shortest_edge / outlook.finest_edge, 1., most_effort) *
               (outlook.initial_state ? effort_at_start : 1.))
  {
    if (has_speed_in_fields(law))
      speed_in_fields.emplace(law);
  }

  void look_at_boundaries(const Boundaries<dim> &boundaries)
  {
    const std::vector<OpenCellSide> faces = open_faces(layout, boundaries);
    const double n_faces = layout.topology->ranks.sum(static_cast<double>(faces.size()));
    const Wishes wishes = wishes_for(!boundaries.is_steady, boundary_budget / n_faces);
    std::map<unsigned int, TimeField<dim>> data;
    layout.topology->ranks.together([&] {
      for (const OpenCellSide &face : faces) {
        if (data.count(face.id) == 0)
          data[face.id] = boundaries.prescribed_state_on ? boundaries.prescribed_state_on(face.id)
                                                         : boundaries.prescribed_state;
        look_at(face, data[face.id], wishes);
      }
    });
  }

  void look_at_sources()
  {
    const bool fields_change = law.field_values() != nullptr && !law.field_values()->is_steady;
    const Wishes wishes = wishes_for(equation.source_takes_time || fields_change,
                                     source_budget / static_cast<double>(layout.topology->n_cells));
    constexpr std::size_t cells_per_task = 256;
    std::mutex mutex;
    for_each_chunk(layout.n_cells(), cells_per_task, [&](std::size_t k, const std::size_t end) {
      std::vector<Range> seen(n);
      for (; k < end; ++k)
        look_at_source(k, wishes, seen);
      const std::lock_guard lock(mutex);
      for (int c = 0; c < n; ++c)
        ranges[c].include(seen[c]);
    });
  }

  const int n;
  std::vector<double> bends;
  std::vector<Range> ranges;

private:
  using Wishes = typename Lattice<dim>::Wishes;

  Wishes wishes_for(const bool is_unsteady, const double budget) const
  {
    return {0.5 * outlook.finest_edge, is_unsteady ? effort * times_ahead : 0., effort * budget};
  }

  double time_of(const Lattice<dim> &lattice, const double look) const
  {
    return outlook.time + outlook.horizon * look / std::max(lattice.n_intervals, 1);
  }

  /// The data on a lattice, at as many of its times as they exist.
  std::vector<Components> evaluate(const TimeField<dim> &data, const Lattice<dim> &lattice) const
  {
    std::vector<Components> states;
    states.reserve(lattice.places.size() * (lattice.n_intervals + 1));
    try {
      for (int look = 0; look <= lattice.n_intervals; ++look)
        for (const Position<dim> &x : lattice.places)
          if (states.emplace_back(data(x, time_of(lattice, look))).size() !=
              static_cast<std::size_t>(layout.n_components))
            return {};
    } catch (const std::runtime_error &) {
      states.resize(states.size() - states.size() % lattice.places.size());
    }
    return states;
  }

  /// The largest speed of some states across a face, or nothing if all their waves leave there.
  std::optional<double> entering_speed(const OpenCellSide &face, const Shape<dim> &shape,
                                       const std::vector<Components> &states) const
  {
    const Values<dim> normal = shape.area(face.side, midpoint_node<dim>(face.side));
    int d = 0;
    for (int l = 1; l < dim; ++l)
      d = std::abs(normal[l]) > std::abs(normal[d]) ? l : d;
    Range outward;
    const auto include = [&](const Components &q) {
      if (speed_in_fields)
        return outward.include(-(*speed_in_fields)(q, shape.centre(), outlook.time));
      for (const double speed : law.bare().speeds(q, d))
        outward.include(normal[d] > 0. ? speed : -speed);
    };
    include(layout.read(state, layout.average(face.cell)));
    for (std::size_t i = 0; i < states.size(); ++i)
      if (i == 0 || states[i] != states[i - 1])
        include(states[i]);
    if (outward.lower > 0. && layout.topology->mesh.is_along_axes)
      return std::nullopt;
    return outward.magnitude();
  }

  /// Data that change in time become a wave along the normal.
  void look_at(const OpenCellSide &face, const TimeField<dim> &data, const Wishes &wishes)
  {
    const Shape<dim> shape = shape_of(layout, face.cell);
    const Lattice<dim> lattice(shape, face.side, wishes);
    const std::vector<Components> states = evaluate(data, lattice);
    const std::optional<double> speed = entering_speed(face, shape, states);
    if (states.empty() || !speed)
      return;
    std::vector<double> values;
    values.reserve(n * states.size());
    for (const Components &q : states) {
      const Components watched = indicator.watched(q);
      values.insert(values.end(), watched.begin(), watched.end());
      for (int c = 0; c < n; ++c)
        ranges[c].include(watched[c]);
    }

    double *bend = &bends[n * face.cell];
    const auto n_places = static_cast<int>(lattice.places.size());
    const int n_times = static_cast<int>(states.size()) / n_places;
    const double depth = norm(shape.tangent(centre_node<dim>, face.side / 2));
    const double crossing = depth / *speed / outlook.horizon * std::max(lattice.n_intervals, 1);
    for (int look = 0; look < n_times; ++look)
      lattice.bend_in_space(&values[n * n_places * look], n, bend);
    lattice.bend_in_time(values.data(), n_times, crossing, n, bend);
    if (!outlook.initial_state)
      return;

    // At the start the data may jump away from the state, or leave a uniform one with a kink.
    const Components inside = indicator.watched(outlook.initial_state(shape.centre()));
    const auto later = static_cast<int>(std::min(std::ceil(0.5 * crossing), n_times - 1.));
    for (int p = 0; p < n_places; ++p) {
      const Components here = indicator.watched(outlook.initial_state(lattice.places[p]));
      for (const int look : {0, here == inside ? later : 0})
        for (int c = 0; c < n; ++c)
          bend[c] = std::max(bend[c], std::abs(values[n * (n_places * look + p) + c] - here[c]));
    }
  }

  /// What a source would add to the average state of a cell, if nothing carried it away.
  void look_at_source(const std::size_t cell, const Wishes &wishes, std::vector<Range> &seen)
  {
    const Lattice<dim> lattice(shape_of(layout, cell), -1, wishes);
    const Components q = layout.read(state, layout.average(cell));
    const Components start = indicator.watched(q);
    const int n_bare = law.bare().n_components();
    const int n_looks = std::max(lattice.n_intervals, 1);
    const auto n_places = static_cast<int>(lattice.places.size());
    std::vector<double> gains(n_bare * n_places);
    std::vector<double> values(n * n_places);
    for (int look = 0; look < n_looks; ++look) {
      add_rates(q, lattice.places, time_of(lattice, look + 0.5), outlook.horizon / n_looks, gains);
      for (int p = 0; p < n_places; ++p) {
        const double *gain = &gains[n_bare * p];
        double *value = &values[n * p];
        if (indicator.has_names) {
          Components changed = q;
          std::transform(gain, gain + n_bare, q.begin(), changed.begin(), std::plus<>());
          std::copy_n(indicator.watched(drawn_in(law, changed, q)).begin(), n, value);
        }
        for (int c = 0; c < n; ++c) {
          if (!indicator.has_names)
            value[c] = start[c] + (c < n_bare ? gain[c] : 0.);
          seen[c].include(value[c]);
        }
      }
      lattice.bend_in_space(values.data(), n, &bends[n * cell]);
    }
  }

  void add_rates(const Components &q, const std::vector<Position<dim>> &places, const double time,
                 const double duration, std::vector<double> &gains) const
  {
    const auto n_places = static_cast<int>(places.size());
    const int n_bare = static_cast<int>(gains.size()) / n_places;
    const int first_field = static_cast<int>(q.size()) - equation.n_stored_fields;
    std::array<double, (dim + 2 * std::size_t{max_components}) * max_lanes> in;
    std::array<double, std::size_t{max_components} * max_lanes> rates;
    for (int c = 0; c < n_bare + equation.n_given_fields; ++c)
      std::fill_n(&in[(dim + c) * max_lanes], max_lanes,
                  c < n_bare                              ? q[c]
                  : c - n_bare < equation.n_stored_fields ? q[first_field + c - n_bare]
                                                          : 0.);
    for (int first = 0; first < n_places; first += max_lanes) {
      for (int lane = 0; lane < max_lanes; ++lane) {
        const Position<dim> &x = places[std::min(first + lane, n_places - 1)];
        for (int d = 0; d < dim; ++d)
          in[d * max_lanes + lane] = x[d];
        if (equation.n_given_fields > equation.n_stored_fields && !equation.is_well_balanced)
          put_fields(x, time, &in[(dim + n_bare) * max_lanes + lane]);
      }
      law.source(in.data(), time, rates.data());
      for (int lane = 0; lane < std::min(max_lanes, n_places - first); ++lane)
        for (int c = 0; c < n_bare; ++c)
          if (const double rate = rates[c * max_lanes + lane]; std::isfinite(rate))
            gains[(first + lane) * n_bare + c] += duration * rate;
    }
  }

  void put_fields(const Position<dim> &x, const double time, double *target) const
  {
    Components fields(equation.n_given_fields, std::nan(""));
    try {
      fields = law.field_values()->at(x, time);
    } catch (const std::runtime_error &) {
      // The rates then have no value either.
    }
    for (int f = 0; f < equation.n_given_fields; ++f)
      target[f * max_lanes] = fields[f];
  }

  const Layout<dim> &layout;
  const ConservationLaw<dim> &law;
  const Abilities equation;
  const double *state;
  const Indicator<dim> &indicator;
  const Outlook<dim> &outlook;
  const double effort;
  std::optional<SpeedInFields<dim>> speed_in_fields;
};
} // namespace

template <int dim>
double horizon_for(const Layout<dim> &layout, const ConservationLaw<dim> &law, const double *state,
                   const Indicator<dim> &indicator, const double distance, const double time,
                   const double end_time)
{
  double speed = indicator.speed;
  if (has_speed_in_fields(law)) {
    speed = 0.;
    layout.topology->ranks.together([&] {
      const SpeedInFields<dim> speed_at(law);
      for (std::size_t k = 0; k < layout.n_cells(); ++k)
        speed = std::max(speed, speed_at(layout.read(state, layout.average(k)),
                                         position_of(layout, layout.n_points() + k), time));
    });
    speed = layout.topology->ranks.max(speed);
  }
  const double horizon = horizon_margin * distance / speed;
  return horizon <= most_runs_ahead * end_time ? horizon : end_time - time;
}

template <int dim>
std::vector<double> coming_roughness(const Layout<dim> &layout, const ConservationLaw<dim> &law,
                                     const Boundaries<dim> &boundaries, const double *state,
                                     Indicator<dim> indicator, const Outlook<dim> &outlook)
{
  const bool has_data = boundaries.prescribed_state || boundaries.prescribed_state_on;
  const bool has_source = law.abilities().source_takes_position;
  std::vector<double> roughness;
  if (law.exchange() && !law.exchange()->point_sources.empty()) {
    roughness.resize(layout.n_cells());
    for (const HoldingCells &holding : find_holding_cells(layout, *law.exchange()))
      for (const std::size_t k : holding.cells)
        roughness[k] = infinity;
  }
  if (!(outlook.horizon > 0.) || (!has_data && !has_source))
    return roughness;
  Forecast<dim> forecast(layout, law, state, indicator, outlook);
  if (has_data)
    forecast.look_at_boundaries(boundaries);
  if (has_source)
    forecast.look_at_sources();
  combine(forecast.ranges, layout.topology->ranks);
  indicator.include(forecast.ranges);
  roughness.resize(layout.n_cells());
  for (std::size_t k = 0; k < roughness.size(); ++k)
    if (const double *bends = &forecast.bends[forecast.n * k];
        *std::max_element(bends, bends + forecast.n) > 0.)
      roughness[k] =
          std::max(roughness[k], indicator.roughness([&](const int c) { return bends[c]; }));
  return roughness;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template double horizon_for(const Layout<dim> &, const ConservationLaw<dim> &, const double *,   \
                              const Indicator<dim> &, double, double, double);                     \
  template std::vector<double> coming_roughness(const Layout<dim> &, const ConservationLaw<dim> &, \
                                                const Boundaries<dim> &, const double *,           \
                                                Indicator<dim>, const Outlook<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
