#pragma once

#include <active_flux/input/parameters.h>
#include <active_flux/output/cell_record.h>
#include <active_flux/output/directory.h>
#include <active_flux/output/run_state.h>

/// doc/restart.md describes the format.
namespace ActiveFlux::internal
{
struct Checkpoint
{
  RunState run_state;
  std::size_t n_cells;
  std::size_t record_width;
  RecordSource records; ///< It gives a few at a time, so that no rank holds them all.

  /// The names of the maxima over time, and records that have them in place of the state.
  std::vector<std::string> maxima = {};
  RecordSource records_of_maxima = {};
};

/// The records must come to the root.
void write_checkpoint(OutputDirectory &directory, const Parameters &parameters,
                      const Checkpoint &checkpoint);

/// Throws an InputError if there is no checkpoint, or it is damaged or of another problem.
Checkpoint read_checkpoint(const Parameters &parameters);
} // namespace ActiveFlux::internal
