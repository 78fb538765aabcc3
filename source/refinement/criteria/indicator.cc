#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/input/text.h>
#include <active_flux/refinement/criteria/indicator.h>

namespace ActiveFlux::internal
{
namespace
{
/// A variable that varies by less than this share of its size is taken as constant.
constexpr double scalar_noise = 1e-9, system_noise = 1e-3;

template <int dim>
std::vector<Component> all_columns(const ConservationLaw<dim> &law)
{
  std::vector<Component> columns = components_of(law.conserved_variables(), dim);
  for (const Component &component : components_of(law.primitive_variables(), dim))
    columns.push_back(component);
  return columns;
}

/// For each component, the states in which it is lowest and highest. Ties are decided by the other
/// components, so the order in which states are met does not count.
class ExtremeStates
{
public:
  explicit ExtremeStates(const int n) : n(n), ranges(n), states(2 * n * n) {}

  void include(const double *q)
  {
    const auto replace = [&](const int row, const bool is_beyond) {
      double *old = &states[row * n];
      if (is_beyond || std::lexicographical_compare(old, old + n, q, q + n))
        std::copy_n(q, n, old);
    };
    for (int c = 0; c < n; ++c) {
      if (q[c] <= ranges[c].lower)
        replace(2 * c, q[c] < std::exchange(ranges[c].lower, q[c]));
      if (q[c] >= ranges[c].upper)
        replace(2 * c + 1, q[c] > std::exchange(ranges[c].upper, q[c]));
    }
  }

  void combine(const Communicator &ranks)
  {
    const std::vector<double> all = ranks.concatenate(empty() ? std::vector<double>() : states);
    for (std::size_t first = 0; first < all.size(); first += n)
      include(&all[first]);
  }

  bool empty() const { return ranges[0].empty(); }
  Components state(const int row) const { return {&states[row * n], &states[row * n] + n}; }

  const int n;
  std::vector<Range> ranges;

private:
  std::vector<double> states;
};

template <int dim>
bool sets_scales(const Model<dim> &model, const double first_component)
{
  return !model.sets_scales || model.sets_scales(first_component);
}

template <int dim>
ExtremeStates extreme_averages(const Layout<dim> &layout, const double *state,
                               const Model<dim> &model)
{
  const int n = layout.n_components;
  ExtremeStates extremes(n);
  std::array<double, max_components> q = {std::nan("")};
  for (std::size_t k = 0; k < layout.n_cells(); ++k) {
    bool is_new = false;
    for (int c = 0; c < n; ++c) {
      const double x = state[layout.average(k)[c]];
      is_new |= x != std::exchange(q[c], x);
    }
    if (is_new && sets_scales(model, q[0]))
      extremes.include(q.data());
  }
  extremes.combine(layout.topology->ranks);
  return extremes;
}

/// The ranges over the averages of all ranks, of the components of `values(q)`.
template <int dim, class Function>
std::vector<Range> ranges_of(const Layout<dim> &layout, const double *state,
                             const Model<dim> &model, const Function &values)
{
  std::vector<Range> ranges(layout.n_components);
  for (std::size_t k = 0; k < layout.n_cells(); ++k)
    if (const Components q = layout.read(state, layout.average(k)); sets_scales(model, q[0])) {
      const Components found = values(q);
      for (std::size_t c = 0; c < ranges.size(); ++c)
        ranges[c].include(found[c]);
    }
  combine(ranges, layout.topology->ranks);
  return ranges;
}

double width_of(const Range &range)
{
  return range.empty() ? 0. : range.upper - range.lower;
}
} // namespace

void combine(std::vector<Range> &ranges, const Communicator &ranks)
{
  std::vector<double> ends;
  for (const Range &range : ranges)
    ends.insert(ends.end(), {-range.lower, range.upper});
  ranks.max(ends.data(), ends.size());
  for (std::size_t c = 0; c < ranges.size(); ++c)
    ranges[c] = {-ends[2 * c], ends[2 * c + 1]};
}

template <int dim>
std::vector<int> find_variables(const ConservationLaw<dim> &law,
                                const std::vector<std::string> &names)
{
  const std::string path = "Refinement/Variables";
  const std::vector<Component> all = names.empty() ? std::vector<Component>() : all_columns(law);
  std::vector<std::string> known;
  std::vector<int> columns;
  for (std::size_t i = 0; i < all.size(); ++i)
    if (std::count(known.begin(), known.end(), all[i].name) == 0) {
      known.push_back(all[i].name);
      if (all[i].direction == 0)
        known.push_back(all[i].variable.name);
      const auto means_it = [&](const std::string &name) {
        return name == all[i].name || name == all[i].variable.name;
      };
      if (std::any_of(names.begin(), names.end(), means_it))
        columns.push_back(static_cast<int>(i));
    }
  for (const std::string &name : names)
    if (std::count(known.begin(), known.end(), name) == 0)
      throw InputError("unknown variable '" + name + "'; " + suggestion(name, known), path);
  if (columns.size() > max_components)
    throw InputError(text("at most ", max_components, " components can be watched"), path);
  return columns;
}

template <int dim>
Indicator<dim>::Indicator(const Layout<dim> &layout, const ConservationLaw<dim> &law,
                          const double *state, const std::vector<std::string> &names)
    : has_names(!names.empty()), watches_state(!has_names && !law.model().watched), law(law),
      columns(find_variables(law, names))
{
  const int n = layout.n_components;
  const Model<dim> &model = law.model();
  const ExtremeStates extremes = extreme_averages(layout, state, model);
  Components fluxes(n, 0.);
  for (int row = 0; row < 2 * n && !extremes.empty(); ++row)
    for (int d = 0; d < dim; ++d) {
      const Components flux = law.flux(extremes.state(row), d);
      const Components speeds = law.speeds(extremes.state(row), d);
      for (int c = 0; c < n; ++c) {
        fluxes[c] = std::max(fluxes[c], std::abs(flux[c]));
        speed = std::max(speed, std::abs(speeds[c]));
      }
    }

  // The ranges and the sizes of the conserved components, and then of the primitive ones.
  std::vector<Range> all = extremes.ranges;
  if (has_names && columns.back() >= n)
    for (const Range &range :
         ranges_of(layout, state, model, [&](const auto &q) { return law.to_primitive(q); }))
      all.push_back(range);
  const std::vector<Component> components = all_columns(law);
  std::vector<double> sizes(all.size(), 0.);
  for (int i = 0; i < static_cast<int>(all.size()) && !extremes.empty(); ++i)
    sizes[i] = all[i].magnitude() + (i < n ? quotient_or(fluxes[i], speed, 0.)
                                     : components[i].direction >= 0 ? speed
                                                                    : 0.);
  if (!has_names && !watches_state)
    all = ranges_of(layout, state, model, [&](const auto &q) { return watched(q); });

  // A vector has one scale.
  for (int c = 0; c < (has_names ? static_cast<int>(columns.size()) : n); ++c) {
    const int column = has_names ? columns[c] : c;
    const int first = column - std::max(components[column].direction, 0);
    double scale = 0.;
    for (int i = first; i < first + components[column].length; ++i)
      scale =
          std::max({scale, width_of(all[i]), (n == 1 ? scalar_noise : system_noise) * sizes[i]});
    scales.push_back(scale);
    variables.push_back(first);
    ranges.push_back(all[column]);
  }
  if (!has_names && model.adjust_scales)
    model.adjust_scales(law, extremes.ranges[0], scales);
}

template <int dim>
Components Indicator<dim>::watched(const Components &q) const
{
  if (watches_state)
    return q;
  if (!has_names)
    return law.model().watched(law, q);
  const auto n = static_cast<int>(q.size());
  const Components w = columns.back() < n ? q : law.to_primitive(q);
  Components values;
  for (const int column : columns)
    values.push_back(column < n ? q[column] : w[column - n]);
  return values;
}

template <int dim>
void Indicator<dim>::include(const std::vector<Range> &values)
{
  for (std::size_t c = 0; c < ranges.size(); ++c) {
    ranges[c].include(values[c]);
    const double noise = ranges[c].empty() ? 0. : scalar_noise * ranges[c].magnitude();
    for (std::size_t other = 0; other < ranges.size(); ++other)
      if (variables[other] == variables[c])
        scales[other] = std::max({scales[other], width_of(ranges[c]), noise});
  }
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<int> find_variables(const ConservationLaw<dim> &,                           \
                                           const std::vector<std::string> &);                      \
  template class Indicator<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
