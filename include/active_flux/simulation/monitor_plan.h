#pragma once

#include <active_flux/equations/formula.h>
#include <active_flux/equations/model.h>
#include <active_flux/input/boundary_names.h>

namespace ActiveFlux::internal
{
/// What the parameters ask to be measured during a run, whatever the mesh.
template <int dim>
struct MonitorPlan
{
  MonitorPlan() = default;

  /// Throws an InputError that blames a parameter.
  MonitorPlan(const Parameters &parameters, const ConservationLaw<dim> &law, BoundaryNames &names);

  std::vector<Position<dim>> probes;

  /// Their variables are the time, the position, and the Columns of the state.
  std::vector<Formula> integrands;

  std::vector<unsigned int> force_ids;
  std::vector<std::string> history_columns;

private:
  void add_column(const std::string &name);
  void read_probes(const std::string &list, const Constants &constants);
  void read_integrals(const std::string &list, const Constants &constants,
                      const ConservationLaw<dim> &law);
  void read_forces(const std::string &list, BoundaryNames &names);
};
} // namespace ActiveFlux::internal
