#include <active_flux/physics/water/module.h>
#include <active_flux/physics/water/periodic_bed.h>
#include <active_flux/physics/water/shallow_cells.h>
#include <active_flux/refinement/family.h>

namespace ActiveFlux::internal
{
namespace
{
/// The average of a cell, or the mean around a point, gets no more water than fills it to the
/// highest surface that was met there. That keeps a lake level at its shore.
class LevelShore : public MeanRule
{
public:
  /// `bed` is the number of that component.
  LevelShore(const int bed, const int dim, const bool is_surveyed)
      : bed(bed), dim(dim), is_surveyed(is_surveyed)
  {}

  void meet(const Components &q) override
  {
    if (q[0] > 0.)
      highest_surface = std::max(highest_surface, q[0] + q[bed]);
    else
      has_met_land = true;
  }

  Components settled(Components mean) override
  {
    const double highest = std::exchange(highest_surface, -infinity);
    if (std::exchange(has_met_land, false) && mean[0] > 0.) {
      const double fraction = std::clamp((highest - mean[bed]) / mean[0], 0., 1.);
      for (int c = 0; c < bed; ++c)
        mean[c] *= fraction;
    }
    return mean;
  }

  double effort() const override { return dim > 1 ? tuning::raster_effort : 1.; }
  double slack() const override { return is_surveyed ? tuning::survey_slack : 0.; }

private:
  int bed, dim;
  bool is_surveyed;
  double highest_surface = -infinity;
  bool has_met_land = false;
};

/// Dry land needs no fine cells. A shore gets the finest, so that a lake keeps its level.
std::optional<double> roughness_of_land(const double *depths, const int n)
{
  const auto n_wet = std::count_if(depths, depths + n, [](const double h) { return h > 0.; });
  return n_wet == n ? std::nullopt : std::optional(n_wet > 0 ? infinity : 0.);
}

/// Water is a lake if none of it moves, and it covers the points below the surface of the average,
/// and no others.
template <int dim>
bool is_lake(const ConservationLaw<dim> &law, const Components &average,
             const std::vector<Components> &points)
{
  const int bed = n_unknowns(law);
  Components deepest(law.bare().n_components());
  deepest[0] = average[0];
  for (const Components &q : points)
    deepest[0] = std::max(deepest[0], q[0]);
  const double ripple = tuning::level_surface * deepest[0];
  const double discharge = ripple * law.bare().speeds(deepest, 0)[dim];
  const auto is_calm = [&](const Components &q) {
    const double rise = (q[0] - average[0]) + (q[bed] - average[bed]);
    return (q[0] > ripple ? rise <= ripple : rise >= -ripple) &&
           std::all_of(q.begin() + 1, q.begin() + 1 + dim,
                       [&](const double x) { return std::abs(x) <= discharge; });
  };
  return is_calm(average) && std::all_of(points.begin(), points.end(), is_calm);
}

/// The depths of the children when the water of their parent has a level surface over their beds.
template <int dim>
std::array<double, 1 << dim> ponded_depths(const Family<dim> &family)
{
  // Heights count from the lowest bed, so that a film keeps its digits.
  double lowest = infinity;
  for (const Components &fields : family.fields)
    lowest = std::min(lowest, fields[0]);
  const double content =
      family.average[0] * std::accumulate(family.volumes.begin(), family.volumes.end(), 0.);
  std::array<double, 1 << dim> depths;
  double level = infinity;
  for (std::size_t pass = 0; pass < depths.size(); ++pass) {
    double area = 0., filled = content;
    for (std::size_t i = 0; i < depths.size(); ++i)
      if (const double height = family.fields[i][0] - lowest; height <= level) {
        area += family.volumes[i];
        filled += family.volumes[i] * height;
      }
    level = filled / area;
  }
  for (std::size_t i = 0; i < depths.size(); ++i)
    depths[i] = std::max(level - (family.fields[i][0] - lowest), 0.);
  return depths;
}

/// The children get their true beds, and keep the volume. If a bed would rise out of the water,
/// that gathers in the lower children, unless it runs down a slope and so keeps its depth.
template <int dim>
typename Family<dim>::Children level_water(const ConservationLaw<dim> &law, Family<dim> &family)
{
  const Components &average = family.average;
  const Components mean_fields = fields_in(law, average);
  family.recentre(family.fields, mean_fields);

  Range surface;
  surface.include(average[0] + mean_fields[0]);
  bool has_dry_point = false;
  family.for_each_point([&](const Components &q) {
    if (q[0] > 0.)
      surface.include(q[0] + fields_in(law, q)[0]);
    else
      has_dry_point = true;
  });
  double highest_bed = 0.;
  for (const Components &fields : family.fields)
    highest_bed = std::max(highest_bed, fields[0] - mean_fields[0]);
  const bool is_shallow = highest_bed >= tuning::admissible_share * average[0];
  const bool is_pond = is_shallow && average[0] > tuning::least_carrier &&
                       surface.upper - surface.lower < std::min(highest_bed, average[0]);

  typename Family<dim>::Children levelled;
  for (std::size_t i = 0; i < levelled.size(); ++i) {
    const Components &fields = family.fields[i];
    levelled[i] = law.carried(average, is_shallow ? fields : mean_fields, fields);
  }
  if (is_pond) {
    const auto depths = ponded_depths(family);
    for (std::size_t i = 0; i < levelled.size(); ++i)
      for (int c = 0; c < n_unknowns(law); ++c)
        levelled[i][c] *= depths[i] / average[0];
  }
  give_fields(law, family);
  if (is_shallow || has_dry_point)
    family.children = levelled;
  return levelled;
}
} // namespace

template <int dim>
void describe_terrain(Model<dim> &model)
{
  using Law = ConservationLaw<dim>;
  model.name_of_sum = "surface";
  model.check_fields = warn_of_step_at_periodic_sides<dim>;
  // The second stored field is Manning's coefficient.
  model.has_source = [](const int n_stored_fields) { return n_stored_fields > 1; };
  model.mean_rule = [](const Law &law) {
    return std::make_unique<LevelShore>(n_unknowns(law), dim, law.field_values()->are_surveyed);
  };

  // Refinement also watches the bed, and measures that against the largest depth.
  model.sets_scales = [](const double depth) { return depth > 0.; };
  model.watched = [](const Law &law, const Components &q) {
    Components values = excess_of(law, q);
    values[n_unknowns(law)] = q[n_unknowns(law)];
    return values;
  };
  model.adjust_scales = [](const Law &law, const Range &depths, Components &scales) {
    scales[n_unknowns(law)] = depths.empty() ? 0. : depths.magnitude();
  };
  model.fixed_roughness = roughness_of_land;
  model.is_at_rest = is_lake<dim>;
  model.is_shallow = is_shallow<double>;
  model.level_children = level_water<dim>;
}

template void describe_terrain(Model<1> &);
template void describe_terrain(Model<2> &);
} // namespace ActiveFlux::internal
