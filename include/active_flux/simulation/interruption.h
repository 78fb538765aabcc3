#pragma once

#include <array>
#include <csignal>

namespace ActiveFlux::internal
{
/// While one exists, SIGINT and SIGTERM are noted instead of ending the process, and a limit on the
/// size of files makes a write fail.
class Interruption
{
public:
  Interruption()
  {
    was_signalled = 0;
    for (std::size_t i = 0; i < signals.size(); ++i)
      previous[i] = std::signal(signals[i], signals[i] == SIGXFSZ ? SIG_IGN : note);
  }

  Interruption(const Interruption &) = delete;
  Interruption &operator=(const Interruption &) = delete;

  ~Interruption()
  {
    for (std::size_t i = 0; i < signals.size(); ++i)
      std::signal(signals[i], previous[i]);
  }

  static bool is_pending() { return was_signalled != 0; }

private:
  static void note(int /*signal*/) { was_signalled = 1; }

  static constexpr std::array<int, 3> signals = {SIGINT, SIGTERM, SIGXFSZ};
  static inline volatile std::sig_atomic_t was_signalled = 0;
  std::array<void (*)(int), 3> previous;
};
} // namespace ActiveFlux::internal
