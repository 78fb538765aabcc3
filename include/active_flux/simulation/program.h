#pragma once

namespace ActiveFlux
{
/// The whole `active-flux` program: reads the command line and the parameter file, runs it, and
/// reports errors. Returns the exit status: 0 done, 1 the run failed, 2 bad input.
int run_program(int argc, char **argv);
} // namespace ActiveFlux
