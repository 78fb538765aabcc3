#pragma once

#include <active_flux/schemes/stepper.h>
#include <active_flux/simulation/cell_records.h>
#include <active_flux/simulation/output/directory.h>
#include <active_flux/simulation/parameters.h>

/// doc/restart.md describes the format.
namespace ActiveFlux::internal
{
/// The times and names of the files that `solution.pvd` lists.
using VtuSeries = std::vector<std::pair<double, std::string>>;

/// How far a run has come, apart from its mesh and state.
struct Course
{
  double time = 0.;
  double stepping_seconds = 0.;
  History history;
  Components initial_totals, initial_magnitudes;
  VtuSeries series;
};

/// `records` are those of this rank.
void write_checkpoint(OutputDirectory &directory, const Parameters &parameters,
                      const Course &course, const std::vector<double> &records,
                      std::size_t record_width);

struct Checkpoint
{
  Course course;
  std::size_t n_cells;
  std::size_t record_width;
  RecordSource records; ///< Reads them from the file, so that no rank holds them all.
};

/// Throws an InputError if there is no checkpoint, or it is damaged or of another problem.
Checkpoint read_checkpoint(const Parameters &parameters);
} // namespace ActiveFlux::internal
