#pragma once

#include <active_flux/measurement/flux_meter.h>
#include <active_flux/output.h>
#include <active_flux/output/time_table.h>
#include <active_flux/solver/output_columns.h>
#include <active_flux/solver/probes.h>

namespace ActiveFlux::internal
{
/// Writes `probes.csv` and `history.csv`. All ranks take part in each call.
template <int dim>
class Monitors
{
public:
  /// All arguments must outlive it. Throws an InputError if two columns have the same name.
  Monitors(SolverCore<dim> &core, const OutputOptions<dim> &options,
           const OutputColumns<dim> &columns);

  /// Has the steps measure the fluxes from now on. Throws an InputError for a bad gauge.
  void connect();

  /// Whether the options ask for any.
  bool exist() const;

  /// Finds the probes and the boundaries on the present mesh. Throws an InputError if a force has
  /// no boundary, or if at the first call a probe lies outside of the mesh.
  void locate();

  /// Starts the files, or continues them from a time.
  void open(OutputDirectory &directory, double time);

  bool lack_rows() const;

  /// Adds the rows of a time, unless the files have them.
  void record(const Solution<dim> &solution, double time);

  /// See TimeTable::save.
  void save();

private:
  void add_column(const std::string &name, const std::string &parameter);

  /// All of a row but its fluxes.
  std::vector<double> history_row(const Solution<dim> &solution, double time) const;

  /// Completes a row with this rank's part of the fluxes, and writes it.
  void add_history(std::vector<double> row, std::vector<double> fluxes);
  void add_waiting_row();

  SolverCore<dim> &core;
  const OutputOptions<dim> &options;
  const OutputColumns<dim> &columns;
  const FluxMeter<dim> *meter = nullptr;
  std::vector<double> waiting_row; ///< For the fluxes of the first step.
  std::vector<std::string> history_columns = {"time"};
  std::optional<Probes<dim>> probes;
  std::size_t n_layouts = 0; ///< Of the core, when the probes were found.
  std::optional<TimeTable> probe_table, history_table;
};
} // namespace ActiveFlux::internal
