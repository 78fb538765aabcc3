#include <active_flux/base/exceptions.h>
#include <active_flux/base/number.h>
#include <active_flux/output/tables.h>
#include <active_flux/output/time_table.h>

#include <charconv>
#include <cstring>

namespace ActiveFlux::internal
{
TimeTable::TimeTable(OutputDirectory &directory, const std::string &name,
                     const std::vector<std::string> &columns, const double time,
                     const int whole_column)
    : ranks(directory.ranks), path(directory.path / name), whole_column(whole_column)
{
  directory.list(name);
  std::ostringstream header;
  write_csv(header, columns, 0, {});
  double last = -infinity;
  ranks.on_root([&] {
    // A line that a killed run has left unfinished has no end.
    std::ifstream earlier(path, std::ios::binary);
    std::uintmax_t kept = 0;
    for (std::string line; std::getline(earlier, line) && !earlier.eof(); kept += line.size() + 1)
      if (double t = infinity; kept > 0) {
        std::from_chars(line.data(), line.data() + line.size(), t);
        if (!(t <= time))
          break;
        last = t;
      } else if (line + '\n' != header.str()) {
        throw InputError(text(path.string(), " has other columns than this run would add to it; "
                                             "measure the same things, or move that file away"),
                         "Output");
      }
    if (std::error_code error; earlier.is_open())
      if (std::filesystem::resize_file(path, kept, error); error)
        throw RunError("cannot write " + path.string() + ": " + error.message());
    file.open(path, std::ios::binary | std::ios::app);
    if (kept == 0)
      file << header.str() << std::flush;
    note_failure();
  });
  last_time = ranks.max(last);
}

void TimeTable::add(const std::vector<std::vector<double>> &rows)
{
  last_time = rows.at(0).at(0);
  if (!ranks.is_root())
    return;
  for (const std::vector<double> &row : rows)
    write_csv_row(file, row, whole_column);
  file.flush();
  note_failure();
}

void TimeTable::note_failure()
{
  if (!file && failure.empty())
    failure = "cannot write " + path.string() + ": " + std::strerror(errno);
}

void TimeTable::save()
{
  ranks.on_root([&] {
    if (failure.empty() && !flush_to_disk(path))
      file.setstate(std::ios::badbit);
    note_failure();
    if (!failure.empty())
      throw RunError(failure);
  });
}
} // namespace ActiveFlux::internal
