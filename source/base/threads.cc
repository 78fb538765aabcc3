#include <active_flux/base/threads.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>

#include <atomic>
#include <mutex>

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

void for_each_chunk(const std::size_t n, const std::size_t chunk,
                    const std::function<void(std::size_t, std::size_t)> &work)
{
  const auto n_workers = static_cast<int>(std::min<std::size_t>(n_threads(), n / (2 * chunk)));
  if (n_workers <= 1)
    return work(0, n);

  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> first_failure = n;
  std::exception_ptr error;
  std::mutex mutex;
  run_workers(n_workers, [&](int) {
    for (std::size_t begin = 0; (begin = next.fetch_add(chunk)) < first_failure;)
      try {
        work(begin, std::min(n, begin + chunk));
      } catch (...) {
        const std::lock_guard lock(mutex);
        if (begin < first_failure) {
          first_failure = begin;
          error = std::current_exception();
        }
      }
  });
  if (error)
    std::rethrow_exception(error);
}
} // namespace ActiveFlux::internal
