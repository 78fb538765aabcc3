#include <active_flux/refinement/criteria/rationing.h>

#include <cmath>

namespace ActiveFlux::internal
{
void Rationing::claim(const double urgency, const double cells)
{
  if (urgency > 0.)
    bins[static_cast<int>(std::ceil(std::min(urgency, most_urgent) * bins_per_level)) - 1] += cells;
}

double Rationing::threshold(const Communicator &ranks, double room) const
{
  std::vector<double> all = bins;
  ranks.sum(all.data(), all.size());
  for (std::size_t end = all.size(); end > 0; --end) {
    room -= all[end - 1];
    if (room < 0. && all[end - 1] > 0.)
      return static_cast<double>(end) / bins_per_level;
  }
  return 0.;
}
} // namespace ActiveFlux::internal
