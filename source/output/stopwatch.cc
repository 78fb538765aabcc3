#include <active_flux/output/stopwatch.h>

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
  const Clock::time_point before = std::exchange(last, Clock::now());
  spent[current] += std::chrono::duration<double>(last - before).count();
  return std::exchange(current, task);
}

Stopwatch::Seconds Stopwatch::seconds() const
{
  Seconds result = spent;
  result[current] += std::chrono::duration<double>(Clock::now() - last).count();
  return result;
}
} // namespace ActiveFlux::internal
