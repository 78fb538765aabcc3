#pragma once

#include <active_flux/operators/godunov_face.h>

namespace ActiveFlux::internal
{
/// A prescribed side has no cell beyond it to show the slope of a river or of a sound wave. So the
/// limiters have first order there, and that error would keep the cell troubled for good. Where the
/// jump at the side is gentle, these functions give back what the scheme has proposed.
template <class Law>
class GentleSides
{
  static constexpr int n = Law::n_components;

public:
  GentleSides(const Law &law, Workspace<Law::dimension> &work, const Stage &stage)
      : law(law), work(work), stage(stage)
  {}

  void note_fluxes() const
  {
    for (const auto &face : work.boundary->prescribed_faces)
      work.proposed[face.number] = work.fluxes.read(face.slot);
  }

  /// Gives the face of a troubled cell that flux, or else the exact one of its Riemann problem.
  void close_face(const PrescribedFace<Law::dimension> &face) const
  {
    const GodunovFace problem(law, work, stage, face,
                              work.boundary->template fields_at<Law>(face.slot));
    if (!stage.limits.everywhere && is_gentle(face.slot, problem.inner, problem.on_boundary()) &&
        is_gentle(face.slot, problem.inner, problem.state_in(face.slot)))
      work.fluxes.write(face.slot, work.proposed[face.number]);
    else
      problem.set_flux_if_admissible();
  }

  void note_points() const
  {
    work.boundary->for_each_prescribed_point([&](const int slot, const int number, const auto &) {
      work.proposed[number] = stage.new_values.read(slot);
    });
  }

  /// The points at which `skipped` is positive keep their limited values.
  void restore_points(const Array &skipped) const
  {
    work.boundary->for_each_prescribed_point([&](const int slot, const int number, const auto &) {
      const Components &proposed = work.proposed[number];
      if (!is_marked(skipped, slot) &&
          is_gentle(slot, to_values<n>(stage.new_values.read(slot)), to_values<n>(proposed)))
        stage.new_values.write(slot, proposed);
    });
  }

private:
  /// Whether an admissible state differs so little from the `inner` one that a slope explains it.
  bool is_gentle(const int slot, const Values<n> &inner, const Values<n> &other) const
  {
    const auto &local = law_at(law, work.boundary->template fields_at<Law>(slot));
    return is_finite_and_admissible(law, other) &&
           relative_size(other - inner, sizes(local, inner, stage.limits.crossing_time())) <
               tuning::gentle_jump;
  }

  const Law &law;
  Workspace<Law::dimension> &work;
  const Stage &stage;
};
} // namespace ActiveFlux::internal
