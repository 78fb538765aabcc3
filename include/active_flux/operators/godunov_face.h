#pragma once

#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// The Riemann problem at a prescribed face, after `place_prescribed` has solved it. The cell is
/// seen from the position with the given fields at which that was done.
template <class Law>
class GodunovFace
{
  static constexpr int dim = Law::dimension;
  using State = Values<Law::n_components>;

public:
  GodunovFace(const Law &law, const Workspace<dim> &work, const Stage &stage,
              const PrescribedFace<dim> &face, const FieldsOf<Law> &fields)
      : law(law), work(work), stage(stage), face(face), fields(fields),
        inner(state_in(face.cells.inner_cell))
  {}

  /// The old value in a slot.
  State state_in(const int slot) const
  {
    return ModuleOf<Law>::carried(law, to_values<State::size>(stage.old_values.read(slot)),
                                  work.boundary->template fields_at<Law>(slot), fields);
  }

  State on_boundary() const { return to_values<State::size>(work.on_boundary[face.number]); }

  /// Gives the face the exact flux of the problem.
  void set_flux() const { write(outward_flux()); }

  /// The same, unless the flux would make the cell inadmissible. Returns whether it is set.
  bool set_flux_if_admissible() const
  {
    const State outward = outward_flux();
    const State loss = outward - along(local_law().flux(inner), face.normal);
    if (!set_of(law, stage.limits).contains(inner - (0.5 * stage.limits.crossing_time()) * loss))
      return false;
    write(outward);
    return true;
  }

private:
  decltype(auto) local_law() const { return law_at(law, fields, state_in(face.slot)); }

  State outward_flux() const
  {
    const auto &local = local_law();
    return ModuleOf<Law>::boundary_flux(set_of(local, stage.limits), inner, on_boundary(),
                                        face.normal);
  }

  void write(const State &outward) const
  {
    work.fluxes.write(face.slot, to_components(face.cells.orientation * outward));
  }

  const Law &law;
  const Workspace<dim> &work;
  const Stage &stage;
  const PrescribedFace<dim> &face;
  const FieldsOf<Law> fields;

public:
  const State inner; ///< The average of the cell.
};
} // namespace ActiveFlux::internal
