#include <active_flux/equations/exact/root.h>
#include <active_flux/physics/water/inlet.h>

#include <algorithm>
#include <cmath>

namespace ActiveFlux::internal
{
InletSection::InletSection(const double gravity, const std::size_t bed,
                           const std::vector<Components> &cells, const std::vector<double> &widths)
    : gravity(gravity), widths(widths), heights(cells.size())
{
  std::transform(cells.begin(), cells.end(), heights.begin(),
                 [bed](const Components &q) { return bed < q.size() ? q[bed] : 0.; });
  lowest = std::min_element(heights.begin(), heights.end()) - heights.begin();
  const double bottom = heights[lowest];
  double section = 0.;
  for (std::size_t f = 0; f < cells.size(); ++f) {
    heights[f] -= bottom;
    section += widths[f] * cells[f][0];
  }
  level_of_cells = level_with(1., section);
}

double InletSection::integral(const double level, const double power) const
{
  double sum = 0.;
  for (std::size_t f = 0; f < heights.size(); ++f)
    if (level > heights[f])
      sum += widths[f] * std::pow(level - heights[f], power);
  return sum;
}

double InletSection::level_with(const double power, const double wanted) const
{
  const double highest = 2. * std::pow(wanted / widths[lowest], 1. / power);
  return root_between([&](double level) { return integral(level, power) - wanted; }, 0., highest);
}

std::vector<Values<2>> InletSection::operator()(const double total) const
{
  const double level = std::max(level_of_cells, level_with(1.5, total / std::sqrt(gravity)));

  constexpr double manning_power = 5. / 3.;
  const double conveyance = integral(level, manning_power);
  std::vector<Values<2>> parts(heights.size());
  std::transform(heights.begin(), heights.end(), parts.begin(), [&](const double height) {
    const double depth = std::max(level - height, 0.);
    return Values<2>{depth, total * quotient_or(std::pow(depth, manning_power), conveyance, 0.)};
  });
  return parts;
}
} // namespace ActiveFlux::internal
