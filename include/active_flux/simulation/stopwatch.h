#pragma once

#include <deal.II/base/timer.h>

#include <array>
#include <sstream>

namespace ActiveFlux::internal
{
/// Gives each moment of a run to one section of a TimerOutput, at first to the set-up.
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

  Stopwatch() { timer.enter_subsection(names[current]); }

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

  Seconds seconds();

private:
  std::ostringstream unused;
  dealii::TimerOutput timer{unused, dealii::TimerOutput::never, dealii::TimerOutput::wall_times};
  Task current = setup;
};
} // namespace ActiveFlux::internal
