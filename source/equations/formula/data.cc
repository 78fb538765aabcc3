#include <active_flux/base/exceptions.h>
#include <active_flux/equations/formula/data.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>
#include <mutex>
#include <set>

namespace ActiveFlux::internal
{
namespace
{
constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

std::set<double> missed_times;
std::mutex missed_times_mutex;

/// What a mesh and a file may differ by, if both state the same position with a dozen digits.
double tolerance_of(const std::vector<double> &nodes)
{
  double length = nodes.back() - nodes.front();
  for (std::size_t i = 1; i < nodes.size(); ++i)
    length = std::min(length, 1000. * (nodes[i] - nodes[i - 1]));
  return 1e-9 * length + DataAxis::rounding * std::max(-nodes.front(), nodes.back());
}

bool is_upper_corner(const int corner, const std::size_t d)
{
  return ((corner >> d) & 1) != 0;
}

std::string listed(const double *x, const std::size_t n)
{
  std::string list;
  for (std::size_t d = 0; d < n; ++d)
    list += text(d > 0 ? ", " : "", std::setprecision(12), x[d]);
  return '(' + list + ')';
}
} // namespace

DataAxis DataAxis::of_points(std::vector<double> nodes)
{
  const double lower = nodes.front();
  const double upper = nodes.back();
  return {std::move(nodes), lower, upper, false};
}

DataAxis DataAxis::of_cells(std::vector<double> centres)
{
  DataAxis axis = of_points(std::move(centres));
  axis.has_cells = true;
  if (const std::size_t n = axis.nodes.size(); n > 1) {
    axis.lower -= 0.5 * (axis.nodes[1] - axis.nodes[0]);
    axis.upper += 0.5 * (axis.nodes[n - 1] - axis.nodes[n - 2]);
  }
  return axis;
}

DataFunction::DataFunction(std::string name, std::string origin, std::vector<DataAxis> the_axes,
                           std::shared_ptr<const std::vector<double>> values,
                           ReferenceSystem system)
    : name(std::move(name)), origin(std::move(origin)), axes(std::move(the_axes)),
      system(std::move(system)), values(std::move(values))
{
  for (std::size_t d = 0; d < axes.size(); ++d)
    tolerances[d] = tolerance_of(axes[d].nodes.size() > 1 || std::isinf(axes[d].lower)
                                     ? axes[d].nodes
                                     : std::vector{axes[d].lower, axes[d].upper});
}

bool DataFunction::covers(const double x, const std::size_t d) const
{
  return x >= axes[d].lower - tolerances[d] && x <= axes[d].upper + tolerances[d];
}

DataFunction::Box DataFunction::locate(const double *x) const
{
  Box box = {};
  for (std::size_t d = 0; d < axes.size(); ++d) {
    const std::vector<double> &nodes = axes[d].nodes;
    const std::size_t last = nodes.size() - 1;
    if (x[d] >= nodes[last]) {
      box[d] = {last, last, 0.};
    } else if (x[d] >= nodes[0]) {
      // Evenly spaced nodes need no search.
      const double share = (x[d] - nodes[0]) / (nodes[last] - nodes[0]);
      auto i = std::min(static_cast<std::size_t>(share * static_cast<double>(last)), last - 1);
      if (x[d] < nodes[i] || x[d] >= nodes[i + 1])
        i = std::upper_bound(nodes.begin(), nodes.end(), x[d]) - nodes.begin() - 1;
      box[d] = {i, i + 1, (x[d] - nodes[i]) / (nodes[i + 1] - nodes[i])};
    }
  }
  return box;
}

std::size_t DataFunction::index_of(const Box &box, const int corner) const
{
  std::size_t index = 0;
  for (std::size_t d = axes.size(); d-- > 0;)
    index =
        index * axes[d].nodes.size() + (is_upper_corner(corner, d) ? box[d].second : box[d].first);
  return index;
}

std::vector<std::pair<int, double>> DataFunction::corners_in_use(const Box &box) const
{
  // In a series of rasters, each of the two times that have weight needs a value of its own.
  if (const std::size_t t = axes.size() - 1;
      axes[0].has_cells && !axes[t].has_cells && box[t].first != box[t].second) {
    const double spacing = axes[t].nodes[box[t].second] - axes[t].nodes[box[t].first];
    std::vector<std::pair<int, double>> corners;
    for (const int side : {0, 1}) {
      const double share = side == 1 ? box[t].weight : 1. - box[t].weight;
      if (share < 0.5 && share * spacing <= tolerances[t])
        continue;
      Box frame = box;
      frame[t] = {box[t].first + side, box[t].first + side, 0.};
      const auto in_frame = corners_in_use(frame);
      double total = 0.;
      for (const auto &corner : in_frame)
        total += corner.second;
      for (const auto &[corner, weight] : in_frame)
        corners.emplace_back(corner | side << t, share * weight / total);
    }
    return corners;
  }

  // A point counts wherever it has weight. A cell that is missing takes only its own extent away.
  const bool has_cells = axes[0].has_cells;
  std::vector<std::pair<int, double>> weighty, nearest;
  for (int corner = 0; corner < 1 << axes.size(); ++corner) {
    double weight = 1.;
    bool has_weight = true;
    bool is_nearest = true;
    for (std::size_t d = 0; d < axes.size(); ++d) {
      const double share = is_upper_corner(corner, d) ? box[d].weight : 1. - box[d].weight;
      const double spacing = axes[d].nodes[box[d].second] - axes[d].nodes[box[d].first];
      weight *= share;
      has_weight = has_weight && (share >= 0.5 || share * spacing > tolerances[d]);
      is_nearest = is_nearest && share > 0. && (0.5 - share) * spacing <= tolerances[d];
    }
    if (has_weight && !(has_cells && std::isnan((*values)[index_of(box, corner)])))
      weighty.emplace_back(corner, weight);
    if (is_nearest)
      nearest.emplace_back(corner, weight);
  }
  const auto is_missing = [&](const auto &c) {
    return std::isnan((*values)[index_of(box, c.first)]);
  };
  return has_cells && std::all_of(nearest.begin(), nearest.end(), is_missing) ? nearest : weighty;
}

double DataFunction::interpolate(const Box &box) const
{
  // In this form, a constant is exact.
  std::array<double, 1 << max_arguments> corners = {};
  int n = 1 << axes.size();
  for (int corner = 0; corner < n; ++corner)
    corners[corner] = (*values)[index_of(box, corner)];
  if (std::all_of(corners.begin(), corners.begin() + n, [](double y) { return std::isnan(y); }))
    return no_value;
  for (std::size_t d = axes.size(); d-- > 0;) {
    n /= 2;
    for (int corner = 0; corner < n; ++corner)
      corners[corner] += box[d].weight * (corners[corner + n] - corners[corner]);
  }
  if (!std::isnan(corners[0]))
    return corners[0];

  double mean = 0.;
  double total = 0.;
  for (const auto &[corner, weight] : corners_in_use(box)) {
    total += weight;
    mean += weight / total * ((*values)[index_of(box, corner)] - mean);
  }
  return total > 0. ? mean : no_value;
}

double DataFunction::value(const double *x) const
{
  for (std::size_t d = 0; d < axes.size(); ++d)
    if (!covers(x[d], d))
      return no_value;
  return interpolate(locate(x));
}

double DataFunction::stand_in(const double *x) const
{
  const Box box = locate(x);
  if (const double nearest = interpolate(box); !std::isnan(nearest))
    return nearest;
  double mean = 0.;
  for (int corner = 0, n = 0; corner < 1 << axes.size(); ++corner)
    if (const double y = (*values)[index_of(box, corner)]; !std::isnan(y))
      mean += (y - mean) / ++n;
  return mean;
}

double DataFunction::slope(const double *x, const int d) const
{
  if (std::isnan(value(x)))
    return no_value;
  const std::vector<double> &nodes = axes[d].nodes;
  Box box = locate(x);
  Interval &interval = box[d];
  if (interval.first == interval.second) {
    if (axes[d].has_cells || nodes.size() == 1)
      return 0.;
    interval.first = std::min(interval.first, nodes.size() - 2);
    interval.second = interval.first + 1;
  }
  const auto at = [&](const double weight) {
    interval.weight = weight;
    return interpolate(box);
  };
  // On the last node before a gap, the slope is that behind it.
  if (interval.first > 0 && std::isnan(at(1.)))
    interval = {interval.first - 1, interval.first, 0.};
  return (at(1.) - at(0.)) / (nodes[interval.second] - nodes[interval.first]);
}

std::string DataFunction::fault_at(const double *x) const
{
  const std::string call = name + listed(x, axes.size());
  for (std::size_t d = 0; d < axes.size(); ++d)
    if (!covers(x[d], d))
      return text(std::setprecision(12), call, " lies outside of the data in ", origin,
                  axes.size() == 1 ? ", which reach" : text(", whose argument ", d + 1, " reaches"),
                  " from ", axes[d].lower, " to ", axes[d].upper);

  const Box box = locate(x);
  std::array<double, max_arguments> gap = {};
  for (const auto &[corner, weight] : corners_in_use(box))
    if (std::isnan((*values)[index_of(box, corner)]))
      for (std::size_t d = 0; d < axes.size(); ++d)
        gap[d] = axes[d].nodes[is_upper_corner(corner, d) ? box[d].second : box[d].first];
  return text(call, " lies in a gap of the data in ", origin, ": the value at ",
              listed(gap.data(), axes.size()), " is missing; fill(a, b) gives b where a has a gap",
              axes.size() > 1 ? ". Mesh/Mask leaves cells out, but any that it keeps need fill too "
                                "if they reach into a gap"
                              : "");
}

void MissedTimes::note(const double time)
{
  const std::lock_guard lock(missed_times_mutex);
  missed_times.insert(time);
}

std::vector<double> MissedTimes::take()
{
  const std::lock_guard lock(missed_times_mutex);
  std::vector<double> times(missed_times.begin(), missed_times.end());
  missed_times.clear();
  return times;
}
} // namespace ActiveFlux::internal
