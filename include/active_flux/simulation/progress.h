#pragma once

#include <chrono>

namespace ActiveFlux::internal
{
/// Shows, every few seconds, how far a run has come and how long it will still take.
class Progress
{
public:
  Progress(double start_time, double end_time);
  ~Progress();

  void report(double time);

private:
  using Clock = std::chrono::steady_clock;

  double start_time, end_time;
  Clock::time_point start = Clock::now();
  double last_report = 0.;
  bool on_terminal;
};
} // namespace ActiveFlux::internal
