#pragma once

#include <active_flux/output/checkpoint_file.h>
#include <active_flux/output/run_state.h>

namespace ActiveFlux::internal
{
/// The values of the parameters that say which problem is solved, by their paths.
using ProblemParameters = std::map<std::string, std::string>;

/// All that a checkpoint holds apart from the cells.
struct CheckpointHeader
{
  ProblemParameters problem;
  RunState run_state;
};

std::vector<Section> sections_of(const CheckpointHeader &header);

/// Reads any format. Throws an InputError for values that no run can have written.
CheckpointHeader read_header(const CheckpointFile &file);

CheckpointHeader decode_header_of_format_1(const std::string &archive);
} // namespace ActiveFlux::internal
