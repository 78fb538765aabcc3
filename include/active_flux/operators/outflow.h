#pragma once

#include <active_flux/numerics/incoming_waves.h>
#include <active_flux/operators/tracers.h>

namespace ActiveFlux::internal
{
/// The part of a stage that keeps waves from coming in through `outflow` sides. It corrects the
/// flux through their faces by the rule of numerics/incoming_waves.h. A scalar law needs none.
template <class Law>
class OutflowSides
{
  static constexpr int dim = Law::dimension;
  static constexpr int n = Law::n_components;
  using State = Values<n>;
  using Face = OpenFace<dim>;

public:
  OutflowSides(const Law &law, Workspace<dim> &work, const Stage &stage)
      : law(law), work(work), stage(stage),
        faces(work.boundary->outflow_faces), notes{work.outflow_notes.data(), n, 1, n}
  {}

  /// Notes what the averages would become if the stage only mixed its values. The finite volume
  /// update may overwrite those of earlier stages.
  void note_cells() const
  {
    if constexpr (has_sound<Law>)
      for (std::size_t f = 0; f < faces.size(); ++f) {
        const State old = read(stage.old_values, faces[f].cells.inner_cell);
        State mixed = old;
        for (const Stage::Earlier &earlier : stage.earlier)
          mixed += earlier.weight * (read(earlier.values, faces[f].cells.inner_cell) - old);
        notes.write(f, to_components(mixed));
      }
  }

  /// To be called when the averages have all their changes, with those of the sources. It leaves
  /// out a cell as far as the number `exempt(slot)` is one.
  template <class Exempt>
  void correct_cells(const Exempt &exempt) const
  {
    if constexpr (has_sound<Law>) {
      if (stage.is_first)
        work.uncertain_flow = {};
      for (std::size_t first = 0, end = 0; first < faces.size(); first = end) {
        const int cell = faces[first].cells.inner_cell;
        Variations variations;
        for (; end < faces.size() && faces[end].cells.inner_cell == cell; ++end)
          variations.push_back((1. - exempt(cell)) * across(faces[end]));
        const auto varies = [](const State &change) { return largest_entry(change) > 0.; };
        if (std::none_of(variations.begin(), variations.end(), varies))
          continue;
        correct_cell(first, variations);
        for (std::size_t f = first; f < end && stage.is_first && work.equation.carries_tracers; ++f)
          note_uncertain_flow(faces[f], variations[f - first]);
      }
    }
  }

private:
  /// What `across` gives for the faces of one cell.
  using Variations = boost::container::static_vector<State, 2 * dim>;

  static State read(const Array &values, const int slot) { return to_values<n>(values.read(slot)); }

  auto fields_at(const int slot) const { return work.boundary->template fields_at<Law>(slot); }

  /// The size of the change across a cell, apart from a state at rest. It is exactly zero in a flow
  /// that is constant towards the side. Over a slope, the momentum or the velocity must change.
  State across(const Face &face) const
  {
    const State q = read(stage.old_values, face.slot);
    const State far = read(stage.old_values, face.cells.far_point);
    using Module = ModuleOf<Law>;
    if constexpr (Module::is_well_balanced) {
      const auto here = fields_at(face.slot), there = fields_at(face.cells.far_point);
      const State levelled = Module::beyond_rest(law, q, here, q - far, here - there);
      const State carried = q - Module::carried(law, far, there, here);
      return State::from(
          [&](int c) { return std::max(std::abs(levelled[c]), std::abs(carried[c])); });
    } else {
      return magnitudes(q - far);
    }
  }

  /// The faces from `first` on belong to one cell. In a corner their waves overlap, and the
  /// sum of their corrections would overshoot. So these are found together, by a damped iteration.
  ACTIVE_FLUX_RARE void correct_cell(const std::size_t first, const Variations &variations) const
  {
    const int cell = faces[first].cells.inner_cell;
    const State old = read(stage.old_values, cell);
    const auto &local = law_at(law, fields_at(cell), old);
    struct Side
    {
      const Face &face;
      IncomingWaves<std::decay_t<decltype(local)>> waves;
      State correction;
    };
    boost::container::static_vector<Side, 2 * dim> sides;
    const State proposed = read(stage.new_values, cell);
    const State change = proposed - read(notes, first);
    double largest = 0.;
    for (std::size_t f = 0; f < variations.size(); ++f) {
      const Face &face = faces[first + f];
      const IncomingWaves waves(local, old, face.normal,
                                stage.length * face.cells.weight * variations[f]);
      if (waves.need_holding()) {
        sides.push_back({face, waves, waves.correction(change)});
        largest = std::max(largest, waves.norm_of(sides.back().correction));
      }
    }
    // A plane flow must get the same correction in a corner as along the side.
    const auto n_active = std::count_if(sides.begin(), sides.end(), [&](const Side &side) {
      return side.waves.norm_of(side.correction) > tuning::negligible_jump * largest;
    });
    if (n_active == 0)
      return;

    const double damping = 2. / (1. + n_active);
    State sum = State::zero();
    for (Side &side : sides)
      sum += side.correction = damping * side.correction;
    for (int i = 1; i < tuning::corner_iterations && n_active > 1; ++i) {
      const State corrected = change + std::exchange(sum, State::zero());
      for (Side &side : sides)
        sum += side.correction += damping * side.waves.correction(corrected);
    }
    if (!set_of(local, stage.limits).allows(proposed, sum, speed_cap(local, proposed)))
      return;

    stage.new_values.write(cell, to_components(proposed + sum));
    for (const Side &side : sides) {
      const Face &face = side.face;
      const State flux =
          (-face.cells.orientation / (stage.length * face.cells.weight)) * side.correction;
      work.fluxes.write(face.slot, to_components(read(work.fluxes, face.slot) + flux));
      if (work.tracers)
        work.tracers->carry_along(stage, face, proposed[0], flux[0]);
    }
    if (work.tracers)
      work.tracers->keep_concentrations(stage, cell, proposed[0]);
  }

  /// Adds up the mass that crosses these sides per time, inwards and outwards, where that is a
  /// guess: the flow varies towards the side, and some wave comes in.
  ACTIVE_FLUX_RARE void note_uncertain_flow(const Face &face, const State &variation) const
  {
    const double outward = face.cells.orientation * face.cells.area * work.fluxes(face.slot, 0);
    if (!(std::abs(outward) > 0.))
      return;
    const State q = read(stage.old_values, face.slot);
    const auto &local = law_at(law, fields_at(face.slot));
    if (relative_size(variation, sizes(local, q, stage.limits.crossing_time())) >
            tuning::negligible_variation &&
        local.waves(law.to_primitive(q), face.normal).speeds[0] < 0.)
      work.uncertain_flow[outward > 0. ? 1 : 0] += std::abs(outward);
  }

  const Law &law;
  Workspace<dim> &work;
  const Stage &stage;
  const std::vector<Face> &faces;
  const Array notes; ///< One state for each face.
};
} // namespace ActiveFlux::internal
