#include <active_flux/schemes/threads.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>

namespace ActiveFlux::internal
{
int n_threads()
{
  return static_cast<int>(dealii::MultithreadInfo::n_threads());
}

void run_workers(const int n_workers, const std::function<void(int)> &work)
{
  if (n_workers == 1)
    return work(0);
  const auto work_on = [&](const int begin, const int end) {
    for (int worker = begin; worker < end; ++worker)
      work(worker);
  };
  dealii::parallel::apply_to_subranges(0, n_workers, work_on, 1);
}
} // namespace ActiveFlux::internal
