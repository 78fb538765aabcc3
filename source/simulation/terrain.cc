#include <active_flux/base/world.h>
#include <active_flux/equations/formula.h>
#include <active_flux/equations/formula/map_calls.h>
#include <active_flux/output/geotiff.h>
#include <active_flux/simulation/terrain.h>

#include <set>

namespace ActiveFlux::internal
{
namespace
{
std::vector<MapCall> terrains_of(const Parameters &parameters)
{
  const Constants constants = parameters.constants();
  return constants.definitions.count("bed") > 0
             ? map_calls(Formula("bed", constants, {"x", "y", "z"}))
             : std::vector<MapCall>();
}

/// The mean size of the slopes between neighbouring values, at up to 100 by 100 places.
double mean_slope(const DataFunction &terrain)
{
  const std::vector<double> &xs = terrain.axes[0].nodes, &ys = terrain.axes[1].nodes;
  double mean = 0., count = 0.;
  for (std::size_t j = 1; j < ys.size(); j += 1 + ys.size() / 100)
    for (std::size_t i = 1; i < xs.size(); i += 1 + xs.size() / 100) {
      const auto height = [&](const double x, const double y) {
        return terrain.value(std::array{x, y}.data());
      };
      const double here = height(xs[i], ys[j]);
      const double slope = std::hypot((here - height(xs[i - 1], ys[j])) / (xs[i] - xs[i - 1]),
                                      (here - height(xs[i], ys[j - 1])) / (ys[j] - ys[j - 1]));
      if (std::isfinite(slope))
        mean += (slope - mean) / ++count;
    }
  return mean;
}

/// For a file that states no reference system. The model of a laboratory has such small coordinates
/// too, but no ground is that steep, while a slope of 1 in 10,000 is 11 metres per degree.
bool is_evidently_in_degrees(const DataFunction &terrain)
{
  constexpr double steepest_ground = 10.;
  const auto is_within = [&](const int d, const double limit) {
    return std::max(-terrain.axes[d].nodes.front(), terrain.axes[d].nodes.back()) <= limit;
  };
  return terrain.system.definition.empty() && is_within(0, 360.) && is_within(1, 90.) &&
         mean_slope(terrain) > steepest_ground;
}
} // namespace

void warn_of_degrees(const Parameters &parameters)
{
  std::set<std::string> files;
  for (const auto &[data, t] : terrains_of(parameters)) {
    // A formula that converts metres or kilometres to degrees has far smaller factors.
    const bool is_unscaled = std::max(std::hypot(t[1], t[2]), std::hypot(t[4], t[5])) > 0.5;
    if (is_unscaled && (data->system.is_in_degrees || is_evidently_in_degrees(*data)) &&
        files.insert(data->origin).second)
      warn(text("the terrain in ", data->origin,
                data->system.is_in_degrees ? " is" : " seems to be",
                " in degrees of longitude and latitude, but Equation/Bed uses these as metres, so "
                "its slopes are about 100,000 times too steep; project it first, for example with "
                "gdalwarp -t_srs"));
  }
}

std::optional<Georeference> georeference_of_maps(const Parameters &parameters)
{
  if (!world().any(world().is_root() && can_write_geotiff())) {
    warn("the flood maps are not written as GeoTIFF, since that needs GDAL; install it, on Debian "
         "as libgdal-dev, and then run CMake and build again");
    return std::nullopt;
  }

  std::vector<MapCall> terrains = terrains_of(parameters);
  const auto is_a_line = [](const MapCall &call) {
    return call.transform[1] * call.transform[5] == call.transform[2] * call.transform[4];
  };
  terrains.erase(std::remove_if(terrains.begin(), terrains.end(), is_a_line), terrains.end());
  std::stable_partition(terrains.begin(), terrains.end(),
                        [](const MapCall &call) { return !call.data->system.definition.empty(); });
  if (terrains.empty())
    return Georeference();

  const auto &[data, transform] = terrains[0];
  const std::string &system = data->system.definition;
  if (!world().any(world().is_root() && !system.empty() && !is_reference_system(system)))
    return Georeference{system, transform};
  warn("GDAL does not understand the reference system of " + data->origin +
       ", so the flood maps will state none");
  return Georeference{"", transform};
}
} // namespace ActiveFlux::internal
