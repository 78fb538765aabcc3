#pragma once

#include <active_flux/measurement/face_weights.h>

#include <set>

namespace ActiveFlux::internal
{
/// Measures what the steps move through some gauges, per time.
template <int dim>
class FluxMeter
{
public:
  FluxMeter(std::vector<Gauge<dim>> gauges, int n_components);

  /// Must be called whenever the fluxes come from a new grid.
  void locate(const GridStorage<dim> &grid);

  /// Adds the slots of the faces whose fluxes it reads.
  void add_faces_to(std::set<int> &slots) const
  {
    for (const std::vector<FaceWeight> &list : faces)
      for (const FaceWeight &face : list)
        slots.insert(face.slot);
  }

  /// Throws an InputError if a gauge misses the mesh or is a periodic boundary. All ranks must call
  /// this.
  void require_faces(const Communicator &ranks, const Boundaries<dim> &boundaries) const;

  /// See Stages::watcher.
  void watch(const SplitArray &fluxes, int first, double weight, bool replaces);

  /// Takes the attempt that was watched last as a step.
  void accept();

  /// Forgets all steps.
  void restart();

  /// This rank's part of the mean fluxes in the first and in the latest step, for each gauge and
  /// each component. They are empty before any step.
  std::vector<double> first_step, latest_step;

private:
  std::vector<Gauge<dim>> gauges;
  int n_components;
  std::vector<std::vector<FaceWeight>> faces; ///< For each gauge.
  std::vector<double> attempt;
};
} // namespace ActiveFlux::internal
