#pragma once

#include <active_flux/operators/given.h>

namespace ActiveFlux::internal
{
/// Applies the sensor to the stencil of a face, and notes in the workspace what it finds.
template <class Law, class Grid>
class FaceInspector
{
  static constexpr int n = Law::n_components;
  using Number = typename Grid::Number;

public:
  FaceInspector(const Law &law, Workspace<Grid::dimension> &work, const Stage &stage)
      : is_on(stage.is_sensed), law(law),
        sensor(law, stage.limits, to_values<n>(stage.lowest), to_values<n>(stage.highest),
               to_values<n>(stage.spread)),
        trouble(work.trouble), viscous_speeds(work.viscous_speeds), work(work), stage(stage)
  {}

  template <class Stencil>
  void operator()(const Stencil &face) const
  {
    if (!is_on)
      return;
    const Levelled here(law, face);
    const auto &local = law_at(law, here.fields);
    auto profile = here.profile();
    if (viscous_speeds.data != nullptr)
      forgive_kinks(local, profile, viscous_speeds[face.place]);
    const Number found = select(face.in_use, sensor.trouble(local, profile), Number(Trouble::none));
    trouble.set(face.place, found);
    if (any(found > Number(Trouble::none)))
      set_flag(work.has_troubled_faces);
  }

  /// For when no other loop passes the faces.
  void look_at_all_faces(const Grid &grid) const
  {
    const Fields<Grid> u(work, stage);
    const Given<Law, Grid> given(work.given);
    if (is_on)
      grid.template for_each_stencil<true>(given.beside_points(u.old_values),
                                           given.beside_centres(u.centres), *this);
  }

  bool is_on;

private:
  /// Viscosity smooths a small kink before the flow can steepen it. Shear is left to viscosity
  /// altogether, since a shock also shows in the density and the energy.
  template <class LocalLaw, class Profile>
  void forgive_kinks(const LocalLaw &local, Profile &profile, const Number &viscous_speed) const
  {
    const double time = stage.limits.crossing_time();
    const auto harmless = (time * viscous_speed) * sizes(local, profile.across[2], time);
    unroll<n>([&](const int c) {
      const bool is_momentum = c > 0 && c <= Grid::dimension;
      profile.kink[c] =
          is_momentum ? Number(0.) : max(abs(profile.kink[c]) - harmless[c], Number(0.));
    });
  }

  const Law &law;
  typename ModuleOf<Law>::template TroubleSensor<Law> sensor;
  typename Grid::Numbers trouble, viscous_speeds;
  Workspace<Grid::dimension> &work;
  const Stage &stage;
};
} // namespace ActiveFlux::internal
