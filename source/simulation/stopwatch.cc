#include <active_flux/simulation/stopwatch.h>

#include <mpi.h>

#include <utility>

namespace ActiveFlux::internal
{
Stopwatch::Task Stopwatch::turn_to(const Task task)
{
  int has_mpi = 0;
  MPI_Initialized(&has_mpi);
  if (has_mpi != 0)
    MPI_Pcontrol(100 + task);
  timer.leave_subsection();
  timer.enter_subsection(names[task]);
  return std::exchange(current, task);
}

Stopwatch::Seconds Stopwatch::seconds()
{
  turn_to(current);
  auto sections = timer.get_summary_data(dealii::TimerOutput::total_wall_time);
  Seconds result;
  std::transform(names.begin(), names.end(), result.begin(),
                 [&](const char *name) { return sections[name]; });
  return result;
}
} // namespace ActiveFlux::internal
