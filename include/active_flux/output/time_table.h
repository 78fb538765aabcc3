#pragma once

#include <active_flux/output/directory.h>

#include <fstream>

namespace ActiveFlux::internal
{
/// A CSV file that grows during a run, and whose first column is the time. All ranks take part in
/// each call, and the root writes.
class TimeTable
{
public:
  /// Keeps the rows that an earlier part of the run has written up to `time`, and drops the later
  /// ones. Throws an InputError, and changes nothing, if they have other columns. The numbers in
  /// the `whole_column`, unless that is negative, are written as whole numbers.
  TimeTable(OutputDirectory &directory, const std::string &name,
            const std::vector<std::string> &columns, double time, int whole_column = -1);

  /// Of the last row that was kept or added; negative without one.
  double last_time;

  /// The rows have one time.
  void add(const std::vector<std::vector<double>> &rows);

  /// Waits until the rows are on the disk. Throws a RunError if any could not be written.
  void save();

private:
  void note_failure();

  Communicator ranks;
  std::filesystem::path path;
  std::ofstream file;
  int whole_column;
  std::string failure;
};
} // namespace ActiveFlux::internal
