#include <active_flux/physics/water/module.h>
#include <active_flux/physics/water/periodic_bed.h>
#include <active_flux/physics/water/tuning.h>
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
  LevelShore(const int bed, const int dim) : bed(bed), dim(dim) {}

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

  double effort() const override { return dim > 1 ? tuning::terrain_effort : 1.; }

private:
  int bed, dim;
  double highest_surface = -infinity;
  bool has_met_land = false;
};

/// Dry land needs no fine cells. A shore gets the finest, so that a lake keeps its level.
std::optional<double> roughness_of_land(const double *depths, const int n)
{
  const auto n_wet = std::count_if(depths, depths + n, [](const double h) { return h > 0.; });
  return n_wet == n ? std::nullopt : std::optional(n_wet > 0 ? infinity : 0.);
}

/// A lake cannot both keep its level and its volume if the bed of a child rises out of it. There it
/// keeps a flatter bed. Any other water that is so shallow keeps its depth.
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
  const bool is_lake = surface.upper - surface.lower < tuning::level_surface * average[0];

  double highest_bed = 0.;
  for (const Components &fields : family.fields)
    highest_bed = std::max(highest_bed, fields[0] - mean_fields[0]);
  const double room = tuning::admissible_share * average[0];
  const bool is_shallow = highest_bed >= room;

  typename Family<dim>::Children levelled;
  for (std::size_t i = 0; i < levelled.size(); ++i) {
    Components &fields = family.fields[i];
    if (is_shallow && is_lake)
      fields[0] = mean_fields[0] + (fields[0] - mean_fields[0]) * room / highest_bed;
    levelled[i] = law.carried(average, is_shallow && !is_lake ? fields : mean_fields, fields);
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
    return std::make_unique<LevelShore>(n_unknowns(law), dim);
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
  model.level_children = level_water<dim>;
}

template void describe_terrain(Model<1> &);
template void describe_terrain(Model<2> &);
} // namespace ActiveFlux::internal
