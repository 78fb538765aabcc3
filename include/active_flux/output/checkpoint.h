#pragma once

#include <active_flux/measurement/cell_columns.h>
#include <active_flux/output/checkpoint_header.h>
#include <active_flux/output/directory.h>
#include <active_flux/output/record_store.h>

#include <optional>

/// doc/restart.md describes the format. All ranks must take part in each call, and get the same
/// errors.
namespace ActiveFlux::internal
{
/// Each rank writes its own records. `maxima` counts only if there are names for them.
void write_checkpoint(OutputDirectory &directory, const CheckpointHeader &header,
                      const RecordSlice &cells, const std::vector<std::string> &names_of_maxima,
                      const RecordSlice &maxima);

/// A checkpoint on the disk, of whose records each rank has an equal slice.
struct Checkpoint
{
  /// All maxima and times that it has, for the cells with these keys.
  CellColumns fetch_maxima(const std::vector<CellKey> &keys) const;

  CheckpointHeader header;

  /// Their volumes are positive, and their values finite. A key that is not there gives
  /// `another_mesh()`.
  RecordStore cells;

  /// Records that have maxima over time in place of the state, if the run asks for any.
  std::vector<std::string> names_of_maxima = {};
  std::optional<RecordStore> maxima = {};
};

InputError another_mesh();

/// Throws an InputError if there is no checkpoint, or it is damaged or of another problem.
Checkpoint read_checkpoint(const Communicator &ranks, const std::filesystem::path &directory,
                           const ProblemParameters &problem, const Notes &wanted,
                           bool needs_maxima);
} // namespace ActiveFlux::internal
