#pragma once

#include <active_flux/base/communicator.h>

/// The processes of the program.
namespace ActiveFlux::internal
{
/// Starts MPI if a launcher has started this process. It costs time, so a serial run does without.
void join_world();

/// Starts MPI unless it is running.
void start_mpi();

/// All ranks.
const Communicator &world();

/// Prints a warning, on the first rank only.
void warn(const std::string &message);

/// The most bytes that this process has had in memory; zero if the system does not tell.
double peak_memory();

/// Ends the program's use of MPI. If `error` is not empty, it is printed once, and if some ranks do
/// not get here, they are ended with `status`.
void leave_world(const std::string &error, int status);
} // namespace ActiveFlux::internal
