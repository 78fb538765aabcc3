#include <active_flux/base/exceptions.h>
#include <active_flux/base/world.h>
#include <active_flux/numerics/tuning.h>
#include <active_flux/simulation/summary.h>

#include <boost/format.hpp>
#include <nlohmann/json.hpp>

namespace ActiveFlux::internal
{
namespace
{
double ratio(const double a, const double b)
{
  return b > 0. ? a / b : 0.;
}

double limited_share(const History &history)
{
  return ratio(static_cast<double>(history.limited_points),
               static_cast<double>(history.point_updates));
}

/// For each component, an amount that the steps have handled even if the mesh holds none of it at
/// the start and at the end. The rounding errors of its total are relative to that.
template <int dim>
Components handled_amounts(const Layout<dim> &layout, const ConservationLaw<dim> &law,
                           const double *state, const Summary &summary)
{
  const Topology<dim> &topology = *layout.topology;
  const int n = layout.n_components;
  Components amounts(n, 0.);
  double speed = topology.shortest_edge / summary.final_time;
  for (std::size_t k = 0; k < layout.n_cells(); ++k) {
    const Components q = layout.read(state, layout.average(k));
    for (int d = 0; d < dim; ++d) {
      const Components flux = law.flux(q, d);
      for (int c = 0; c < n; ++c)
        amounts[c] += std::isfinite(flux[c]) ? layout.volumes[k] * std::abs(flux[c]) / dim : 0.;
      for (const double wave_speed : law.speeds(q, d))
        speed = std::max(speed, std::abs(wave_speed));
    }
  }
  topology.ranks.sum(amounts.begin(), n);
  speed = topology.ranks.max(speed);

  // A flux over the largest speed is such an amount: the pressure gives a gas at rest its scale of
  // momentum. So is what has entered and left again, which filled at least a cell at its peak.
  const History &history = summary.history;
  const double smallest_cell = topology.ranks.min(
      layout.volumes.empty() ? infinity
                             : *std::min_element(layout.volumes.begin(), layout.volumes.end()));
  const auto peak = [&](const std::size_t c) {
    return c < history.lowest.size() && history.lowest[c] <= history.highest[c]
               ? Range{history.lowest[c], history.highest[c]}.magnitude()
               : 0.;
  };
  for (int c = 0; c < n; ++c) {
    // The history has the concentration of a tracer.
    const double carrier = c < law.bare().n_components() ? 1. : peak(0);
    amounts[c] = std::max(amounts[c] / speed, carrier * peak(c) * smallest_cell);
  }
  return amounts;
}

/// A list of the history may be shorter than the state.
double entry_of(const Components &list, const std::size_t c)
{
  return c < list.size() ? list[c] : 0.;
}

/// What a total has gained from the source, the point sources, the sink, the boundary and the
/// adaptations.
std::array<double, 5> gains_of(const History &history, const std::size_t c)
{
  return {entry_of(history.from_source, c), entry_of(history.from_point_sources, c),
          entry_of(history.from_sink, c), 0. - history.outflow[c],
          entry_of(history.from_adaptation, c)};
}

template <int dim>
void add_balance(const Model<dim> &model, const double initial, Summary &summary)
{
  const auto &[fluid, point_sources, sink] = model.balance_names;
  const auto gains = gains_of(summary.history, 0);
  const std::array<std::string, 5> names = {"source", point_sources, sink, "boundary",
                                            "refinement"};
  summary.fluid = fluid;
  summary.balance = {{"initial", initial}};
  for (std::size_t i = 0; i < gains.size(); ++i)
    summary.balance.emplace_back(names[i], gains[i]);
  summary.balance.emplace_back("final", summary.totals[0]);
  summary.balance.emplace_back("error", summary.totals[0] -
                                            std::accumulate(gains.begin(), gains.end(), initial));
}

template <int dim>
void warn_of_unresolved_source(const Model<dim> &model, const Summary &summary)
{
  for (std::size_t c = 0; c < summary.names.size(); ++c) {
    const double defect = entry_of(summary.history.source_defect, c);
    const double whole = entry_of(summary.history.audited_source, c);
    if (std::abs(defect) > tuning::unresolved_source * whole)
      warn(text("the mesh does not resolve Equation/Source, whose integral for ", summary.names[c],
                " may be off by about ",
                std::round(100. * std::abs(defect) / std::max(whole, std::abs(defect))),
                "%; use a finer mesh there",
                c == 0 && !model.balance_names.point_sources.empty() ? ", or Equation/Inflows"
                                                                     : ""));
  }
}

using Json = nlohmann::ordered_json;

/// Values that are missing are left out.
template <class List>
Json by_name(const std::vector<std::string> &names, const List &values)
{
  Json result = Json::object();
  for (std::size_t c = 0; c < names.size(); ++c)
    if (const std::optional<double> value = values[c])
      result[names[c]] = *value;
  return result;
}
} // namespace

template <int dim>
void check_conservation(const Layout<dim> &layout, const ConservationLaw<dim> &law,
                        const double *state, const Components &initial_totals,
                        const Components &initial_magnitudes, Summary &summary)
{
  const Components final_magnitudes = magnitudes(layout, state);
  const Components handled = handled_amounts(layout, law, state, summary);
  const Abilities equation = law.abilities();
  const History &history = summary.history;
  const bool has_balance =
      !law.model().balance_names.fluid.empty() &&
      (!equation.has_mass_source || history.steps == 0 || history.from_source.size() > 0);
  for (const Component &component : unknowns_among(law.conserved_variables(), law)) {
    const std::size_t c = summary.names.size();
    summary.names.push_back(component.name);
    double defect = summary.totals[c], scale = 0.;
    for (const double gain : gains_of(history, c)) {
      defect -= gain;
      scale = std::max(scale, std::abs(gain));
    }
    defect = std::abs(defect - initial_totals[c]);

    // The components of a vector share their scale, since one of them may be nothing but rounding.
    const std::size_t first = c - std::max(component.direction, 0);
    for (std::size_t k = first; k < first + component.length; ++k)
      scale = std::max({scale, initial_magnitudes[k], final_magnitudes[k], handled[k]});

    const bool is_forced = c < static_cast<std::size_t>(law.bare().n_components()) &&
                           (law.model().is_forced[c] || (equation.has_source && c > 0));
    const bool is_conserved =
        !is_forced && (!layout.topology->is_radial() || component.direction != 0);
    if (!equation.has_source || has_balance)
      summary.conservation_errors.push_back(is_conserved ? std::optional(ratio(defect, scale))
                                                         : std::nullopt);
  }
  if (has_balance)
    add_balance(law.model(), initial_totals[0], summary);
  warn_of_unresolved_source(law.model(), summary);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void check_conservation(const Layout<dim> &, const ConservationLaw<dim> &,              \
                                   const double *, const Components &, const Components &,         \
                                   Summary &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE

void print(std::ostream &stream, const Summary &s)
{
  using boost::format;
  stream << format("Reached t = %g in %d steps on %d cells.\n") % s.final_time % s.history.steps %
                s.cells
         << format("Stepping took %.3g s: %.3g million cell updates per second.\n") %
                s.stepping_seconds %
                ratio(1e-6 * static_cast<double>(s.history.cell_updates), s.stepping_seconds)
         << format("The safeguard limited %.3g%% of the points and retried %d steps.\n") %
                (100. * limited_share(s.history)) % s.history.retries;
  if (s.history.implicit_steps > 0)
    stream << format("The viscous terms were implicit in %d steps.\n") % s.history.implicit_steps;
  if (s.peak_memory > 0.)
    stream << format("The largest rank needed %.0f MB of memory.\n") % (1e-6 * s.peak_memory);

  const double all = std::accumulate(s.seconds.begin(), s.seconds.end(), 0.);
  stream << format("\n%-14s %10s %7s\n") % "" % "seconds" % "share";
  for (std::size_t task = 0; task < s.seconds.size(); ++task)
    if (s.seconds[task] > 0.)
      stream << format("%-14s %10.3f %6.1f%%\n") % Stopwatch::names[task] % s.seconds[task] %
                    (100. * s.seconds[task] / all);

  if (!s.balance.empty())
    stream << "\nThe balance of the " << s.fluid << ", with gains counted as positive:\n";
  for (const auto &[name, amount] : s.balance)
    if (amount != 0. || name == "initial" || name == "final" || name == "error")
      stream << format(name == "error" ? "%-14s %20.1e\n" : "%-14s %20.10g\n") % name % amount;

  const bool conserves = !s.conservation_errors.empty();
  if (!conserves && !s.errors)
    return;
  stream << format("\n%-14s") % "";
  if (conserves)
    stream << format(" %20s") % "conservation error";
  if (s.errors)
    stream << format(" %20s %20s") % "L1 error, averages" % "L1 error, points";
  stream << '\n';
  for (std::size_t c = 0; c < s.names.size(); ++c) {
    stream << format("%-14s") % s.names[c];
    if (conserves)
      stream << (s.conservation_errors[c] ? format(" %20.1e") % *s.conservation_errors[c]
                                          : format(" %20s") % "not conserved");
    if (s.errors)
      stream << format(" %20.4e %20.4e") % s.errors->averages[c] % s.errors->points[c];
    stream << '\n';
  }
}

void write_json(std::ostream &file, const Summary &s)
{
  Json json = {{"status", s.status},
               {"final_time", s.final_time},
               {"steps", s.history.steps},
               {"retried_steps", s.history.retries},
               {"implicit_steps", s.history.implicit_steps},
               {"cells", s.cells},
               {"cell_updates", s.history.cell_updates},
               {"stepping_seconds", s.stepping_seconds},
               {"seconds", by_name({Stopwatch::names.begin(), Stopwatch::names.end()}, s.seconds)},
               {"peak_memory_bytes", static_cast<std::uint64_t>(s.peak_memory)},
               {"instruction_set", s.instruction_set},
               {"limited_share", limited_share(s.history)},
               {"totals", by_name(s.names, s.totals)}};
  if (!s.conservation_errors.empty())
    json["conservation_errors"] = by_name(s.names, s.conservation_errors);
  for (const auto &[name, amount] : s.balance)
    json[s.fluid + "_balance"][name] = amount;
  if (s.errors) {
    json["average_errors"] = by_name(s.names, s.errors->averages);
    json["point_errors"] = by_name(s.names, s.errors->points);
  }
  if (s.frame)
    json["vtu"] = {{"origin", s.frame->origin},
                   {"scale", s.frame->scale},
                   {"value_scales", s.frame->value_scales},
                   {"loses_cells", s.frame->loses_cells}};
  file << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}
} // namespace ActiveFlux::internal
