// Runs the program again and again in one process, which is many times quicker than a fork for each
// input under the sanitizers.
//
// A request on the standard input is a command line: words that a zero byte ends, and then an empty
// word. The answer is the exit status. A hang or a huge allocation ends the process.
#include <active_flux/simulation/program.h>

#include <deal.II/base/mpi.h>

#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include <csignal>
#include <iostream>

namespace
{
constexpr int ticks_per_second = 20;
#ifdef ACTIVE_FLUX_SANITIZE
constexpr int seconds_of_a_hang = 60;
#else
constexpr int seconds_of_a_hang = 10;
#endif

volatile std::sig_atomic_t ticks = 0;

/// A valid problem may need any number of steps, so it is asked to stop as soon as it listens.
void tick(int /*signal*/)
{
  struct sigaction action = {};
  sigaction(SIGTERM, nullptr, &action);
  if (action.sa_handler != SIG_DFL)
    std::raise(SIGTERM);
  if (++ticks > seconds_of_a_hang * ticks_per_second)
    std::raise(SIGXCPU);
}

/// The clock counts processor time, so that a busy machine does not look like a hang.
void restart_clock()
{
  constexpr timeval period = {0, 1000000 / ticks_per_second};
  constexpr itimerval clock = {period, period};
  ticks = 0;
  setitimer(ITIMER_PROF, &clock, nullptr);
}
} // namespace

int main(int argc, char **argv)
{
  // MPI cannot start twice, so no run may own it.
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
#ifndef ACTIVE_FLUX_SANITIZE
  constexpr rlimit memory = {2UL << 30, 2UL << 30};
  setrlimit(RLIMIT_AS, &memory);
#endif
  std::signal(SIGPROF, tick);
  const int answers = dup(STDOUT_FILENO);
  if (std::freopen("/dev/null", "w", stdout) == nullptr)
    return EXIT_FAILURE;

  std::vector<std::string> words;
  for (std::string word; std::getline(std::cin, word, '\0');) {
    if (!word.empty()) {
      words.push_back(word);
      continue;
    }
    std::vector<char *> arguments = {argv[0]};
    for (std::string &argument : words)
      arguments.push_back(argument.data());
    restart_clock();
    dprintf(answers, "%d\n", ActiveFlux::run_program(arguments.size(), arguments.data()));
    words.clear();
  }
}
