#pragma once

#include <active_flux/base/communicator.h>

namespace ActiveFlux::internal
{
/// Shares out a limited number of cells among claims. The urgency of a claim is the number of
/// levels by which all wishes could be lowered before it lapses. Nearly equal claims stand or fall
/// together, so the result keeps the symmetries of a problem, and does not depend on the ranks.
class Rationing
{
public:
  /// A claim that is more urgent counts as this.
  static constexpr double most_urgent = 64.;

  /// That of the cells which a minimum level asks for. It is above that of any roughness.
  static double required(const int level) { return most_urgent - 1. - level; }

  /// `cells` must be a multiple of a small power of two. An urgency up to zero is no claim.
  void claim(double urgency, double cells);

  /// The least urgency such that the claims above it, on all ranks, take no more than `room` cells.
  /// It is zero if all are met. This is one collective call.
  double threshold(const Communicator &ranks, double room) const;

private:
  static constexpr int bins_per_level = 128;
  std::vector<double> bins = std::vector<double>(static_cast<int>(most_urgent) * bins_per_level);
};
} // namespace ActiveFlux::internal
