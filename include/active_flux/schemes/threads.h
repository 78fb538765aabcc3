#pragma once

#include <functional>

namespace ActiveFlux::internal
{
/// How many workers `run_workers` can run at once.
int n_threads();

/// Runs `work(worker)` for `worker = 0, ..., n_workers - 1` as deal.II tasks, and waits for them.
void run_workers(int n_workers, const std::function<void(int)> &work);
} // namespace ActiveFlux::internal
