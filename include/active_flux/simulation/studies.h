#pragma once

#include <active_flux/input/parameters.h>

namespace ActiveFlux::internal
{
/// What the command line asks for besides the parameters.
struct Request
{
  int convergence_levels = 0; ///< Zero for a single run.
  bool resumes = false;
  bool overwrites = false; ///< Whether a new run may remove a checkpoint.
};

/// Runs the simulation, or a convergence study of it, and prints the result.
void carry_out(Parameters &parameters, const Request &request);
} // namespace ActiveFlux::internal
