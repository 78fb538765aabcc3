#pragma once

#include <active_flux/output/checkpoint_file.h>
#include <active_flux/output/run_state.h>
#include <active_flux/time/history.h>

namespace ActiveFlux::internal
{
/// The values of the parameters that say which problem is solved, by their paths.
using ProblemParameters = std::map<std::string, std::string>;

/// Numbers of whoever has written a checkpoint, by the names of their sections.
using Notes = std::map<std::string, std::vector<double>>;

/// All that a checkpoint holds apart from the cells.
struct CheckpointHeader
{
  ProblemParameters problem;
  RunState run;
  History history;
  Notes notes;
};

/// Throws an InputError if a note has the name of another section.
std::vector<Section> sections_of(const CheckpointHeader &header);

/// Reads any format, with those of the `wanted` notes that it has. Throws an InputError for values
/// that no run can have written.
CheckpointHeader read_header(const CheckpointFile &file, const Notes &wanted);

/// Throws an InputError that blames the first parameter in which two problems differ.
void require_same(const ProblemParameters &stored, const ProblemParameters &given);

CheckpointHeader decode_header_of_format_1(const std::string &archive);
} // namespace ActiveFlux::internal
