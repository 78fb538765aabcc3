#include <active_flux/simulation/progress.h>

#include <boost/format.hpp>
#include <unistd.h>

#include <iostream>

namespace ActiveFlux::internal
{
namespace
{
const char *const erase_line = "\r\033[K";
}

Progress::Progress(const double start_time, const double end_time)
    : start_time(start_time), end_time(end_time), on_terminal(isatty(STDOUT_FILENO) != 0)
{}

Progress::~Progress()
{
  if (on_terminal && last_report > 0.)
    std::cout << erase_line << std::flush;
}

void Progress::report(const double time)
{
  // A log file gets ever fewer lines.
  const double elapsed = std::chrono::duration<double>(Clock::now() - start).count();
  if (elapsed < last_report + (on_terminal ? 1. : 2. + 0.25 * last_report))
    return;
  last_report = elapsed;

  const double left = elapsed * (end_time - time) / (time - start_time);
  const auto [amount, unit] = left < 120.    ? std::pair{left, "s"}
                              : left < 7200. ? std::pair{left / 60., "min"}
                                             : std::pair{left / 3600., "h"};
  std::cout << (on_terminal ? erase_line : "")
            << boost::format("t = %-10.4g %3.0f%%   about %.0f %s left") % time %
                   (100. * time / end_time) % amount % unit
            << (on_terminal ? "" : "\n") << std::flush;
}
} // namespace ActiveFlux::internal
