#pragma once

#include <functional>

namespace ActiveFlux::internal
{
/// How many workers `run_workers` can run at once.
int n_threads();

/// Runs `work(worker)` for `worker = 0, ..., n_workers - 1` as deal.II tasks, and waits for them.
void run_workers(int n_workers, const std::function<void(int)> &work);

/// Calls `work(begin, end)` for chunks that cover `[0, n)`, on as many threads as pay. If some
/// throw, the exception of the first of them is passed on.
void for_each_chunk(std::size_t n, std::size_t chunk,
                    const std::function<void(std::size_t, std::size_t)> &work);
} // namespace ActiveFlux::internal
