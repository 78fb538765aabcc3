#pragma once

#include <array>
#include <chrono>

namespace ActiveFlux::internal
{
/// Gives each moment of a run to one task, at first to the set-up.
class Stopwatch
{
public:
  enum Task
  {
    setup,
    steps,
    adaptation,
    measurements,
    snapshots,
    checkpoints,
    tables,
    other
  };

  static constexpr std::array names = {"setup",     "steps",       "adaptation", "measurements",
                                       "snapshots", "checkpoints", "tables",     "other"};
  using Seconds = std::array<double, names.size()>;

  /// Interrupts the current task for another.
  class Scope
  {
  public:
    Scope(Stopwatch &watch, const Task task) : watch(watch), outer(watch.turn_to(task)) {}
    Scope(const Scope &) = delete;
    Scope &operator=(const Scope &) = delete;
    ~Scope() { watch.turn_to(outer); }

  private:
    Stopwatch &watch;
    Task outer;
  };

  /// Returns the task until now. A profiler of MPI is told, by `MPI_Pcontrol(100 + task)`.
  Task turn_to(Task task);

  Seconds seconds() const;
  double total() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start = Clock::now(), last = start;
  Task current = setup;
  Seconds spent = {};
};
} // namespace ActiveFlux::internal
