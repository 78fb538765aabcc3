#pragma once

#include <active_flux/physics/water/cell_hooks.h>
#include <active_flux/physics/water/shore.h>

namespace ActiveFlux::internal
{
/// The second part of ShoreHooks. It sets the fluxes and the thrusts at the faces of shallow cells,
/// also on open sides.
template <class Law, class Grid>
class ShoreFaceHooks : public ShallowCellHooks<Law, Grid>
{
  using Base = ShallowCellHooks<Law, Grid>;

protected:
  using Base::arrays, Base::is_at_shore, Base::tilts;
  using Base::law, Base::grid, Base::work, Base::stage, Base::u, Base::given;
  using typename Base::Number, typename Base::State;
  using Numbers = typename Grid::Numbers;
  static constexpr int dim = Grid::dimension;

public:
  using Base::Base, Base::owns;

  void adjust_problem(PrescribedProblem<Law> &problem) const
  {
    auto &own = arrays(work);
    if (const int cell = problem.face.cells.inner_cell; is_marked(own.shore, cell))
      own.outer_thrusts[problem.face.number] =
          pose_over_cell(set_of(law, stage.limits), own.tilts(cell, 0), problem);
  }

  void set_own_fluxes() const
  {
    grid.for_each_face([*this, set = set_of(law, stage.limits), films = films()](const auto &face) {
      this->set_shore_flux(face, set, films);
    });
    for (const OpenFace<dim> &face : work.boundary->outflow_faces)
      if (const double sheet = closes_outflow(face.cells.inner_cell); sheet > 0.)
        keep_sheet_out(face, sheet, stage.old_values, work.fluxes);
  }

  /// Near a shore the exact flux is always taken, and a shallow cell gets its thrust with it.
  void close_face(const PrescribedFace<dim> &face) const
  {
    const auto &own = arrays(work);
    const int cell = face.cells.inner_cell;
    if (!is_marked(own.near_shore, cell))
      return Base::close_face(face);
    const bool is_shallow = is_marked(own.shore, cell);
    const GodunovFace problem(
        law, work, stage, face,
        work.boundary->template fields_at<Law>(is_shallow ? cell : face.slot));
    if (problem.set_flux_if_admissible() && is_shallow)
      own.thrusts[0](face.slot, 0) = own.thrusts[1](face.slot, 0) =
          films().felt(own.outer_thrusts[face.number], face.normal, problem.inner[0],
                       law.to_primitive(problem.inner).template part<dim>(1));
  }

  bool keeps_limited_flux(const int cell) const { return is_marked(arrays(work).near_shore, cell); }

  /// A sheet of water leaves as it comes; see `keep_sheet_out`.
  double closes_outflow(const int cell) const
  {
    return is_marked(arrays(work).shore, cell) ? arrays(work).tilts(cell, 0) : 0.;
  }

private:
  Films films() const
  {
    const double deepest = stage.highest[0];
    double discharge = 0.;
    for (int c = 1; c < Law::n_components; ++c)
      discharge = std::max({discharge, -stage.lowest[c], stage.highest[c]});
    return {tuning::film_fraction * deepest,
            law.sound_speed(deepest) + quotient_or(discharge, deepest, 0.)};
  }

  /// Sets the flux and the thrusts at a face of a shallow cell.
  template <class Face>
  void set_shore_flux(const Face &face, const AdmissibleSet<Law> &set, const Films &films) const
  {
    const auto is_owned = is_at_shore(face);
    if (!any(face.in_use && is_owned))
      return;
    const auto is_wet = [&](const int s) { return u.old_values[face.cells[s]][0] > Number(0.); };
    if (!any(is_owned && (is_wet(0) || is_wet(1))))
      return set_at_shore(face, is_owned, {State::zero(), {Number(0.), Number(0.)}});

    const auto column = [&](const int s) {
      const auto &cell = face.cells[s], &far = face.far_points[s];
      WaterColumnAtFace<State> result = {u.old_values[cell], u.old_values[far], given[cell][0],
                                         given[far][0],      tilts[cell],       owns(cell)};
      // The points of a ghost in a coarser cell come from parabolas, which do not follow a shore.
      if constexpr (Grid::is_block)
        if (this->has_levels) {
          const auto is_coarser = Numbers(arrays(work).levels)[cell] < Number(1. * cell.level);
          result.far_q = select(is_coarser, result.q, result.far_q);
          result.far_bed = select(is_coarser, result.bed, result.far_bed);
        }
      return result;
    };
    set_at_shore(face, is_owned,
                 shore_flux<Law, State>(set, {column(0), column(1)}, given[face.place][0],
                                        face.normal, films));
  }

  template <class Face>
  void set_at_shore(const Face &face, const Mask<Number> &is_owned,
                    const ShoreFlux<State> &found) const
  {
    u.fluxes.set(face.place, select(is_owned, found.flux, u.fluxes[face.place]));
    unroll<2>([&](const int s) { this->thrusts.of[s].set(face.place, found.thrusts[s]); });
  }
};
} // namespace ActiveFlux::internal
