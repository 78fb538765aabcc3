#include <active_flux/discretization/topology.h>
#include <active_flux/output/sort_rows.h>
#include <active_flux/output/tables.h>

#include <boost/algorithm/string/replace.hpp>

#include <charconv>
#include <ostream>

namespace ActiveFlux::internal
{
namespace
{
/// Quotes a name if need be, and keeps a spreadsheet from taking it for a formula.
std::string csv_field(std::string name)
{
  if (name.find_first_of("=+-@\t\r") == 0)
    name.insert(0, "'");
  if (name.find_first_of(",\"\r\n") == std::string::npos)
    return name;
  return '"' + boost::replace_all_copy(name, "\"", "\"\"") + '"';
}

constexpr int longest_number = 31;

char *write_number(char *start, const double x)
{
  return std::to_chars(start, start + longest_number, x, std::chars_format::scientific, 16).ptr;
}

/// The characters that `write_number` takes, mostly without writing them.
std::size_t length_of_number(const double x)
{
  constexpr std::size_t usual = std::string_view("1.0000000000000000e+00").size();
  if (x == 0. || (std::abs(x) > 1e-98 && std::abs(x) < 1e99))
    return usual + (std::signbit(x) ? 1 : 0);
  std::array<char, longest_number> digits;
  return write_number(digits.data(), x) - digits.data();
}

/// Writes the rows of one rank after those of the other. `read(r, row)` sets the numbers of one.
void write_csv_together(SharedFile &file, const std::vector<std::string> &names,
                        const std::size_t n_rows,
                        const std::function<void(std::size_t, double *)> &read)
{
  const Communicator &ranks = file.ranks;
  std::ostringstream lines;
  if (ranks.is_root())
    write_csv(lines, names, 0, {});
  std::vector<double> row(names.size());
  auto start = static_cast<double>(lines.tellp());
  for (std::size_t r = 0; r < n_rows && ranks.rank + 1 < ranks.size; ++r) {
    read(r, row.data());
    for (const double x : row)
      start += static_cast<double>(length_of_number(x) + 1);
  }
  ranks.sum_before(&start, 1);

  auto next = static_cast<std::uint64_t>(start);
  const auto flush = [&] {
    const std::string bytes = lines.str();
    file.write(std::exchange(next, next + bytes.size()), bytes);
    lines.str({});
  };
  constexpr std::size_t rows_per_write = 4096;
  for (std::size_t r = 0; r < n_rows; ++r) {
    read(r, row.data());
    write_csv_row(lines, row);
    if ((r + 1) % rows_per_write == 0)
      flush();
  }
  flush();
}

/// Writes the states of all ranks, sorted by x, y and z. Of those at the same position, such as a
/// hanging vertex and the midpoint that it lies on, only one is kept. `volumes` may be null.
template <int dim>
void write_states(OutputDirectory &directory, const std::string &name, const Layout<dim> &layout,
                  const double *state, const std::size_t first_place, const std::size_t n_states,
                  const std::vector<double> *volumes, const double time,
                  const OutputColumns<dim> &columns, const CellColumns &further = {})
{
  const Communicator &ranks = layout.topology->ranks;
  std::vector<std::string> names = {"x", "y", "z"};
  names.resize(dim);
  if (volumes != nullptr)
    names.emplace_back("volume");
  const std::size_t n_leading = names.size();
  for (const Component &component : columns.components)
    names.push_back(component.name);
  names.insert(names.end(), further.names.begin(), further.names.end());

  const std::size_t end_of_state = n_leading + layout.n_components;
  TableRows rows = {end_of_state + columns.further.size() + further.names.size()};
  ranks.together([&] {
    std::vector<double> &mine = rows.numbers;
    mine.reserve(n_states * rows.width);
    for (std::size_t i = 0; i < n_states; ++i) {
      const Position<dim> x = position_of(layout, first_place + i);
      const Components q = layout.read(state, layout.place(first_place + i));
      mine.insert(mine.end(), x.begin(), x.end());
      if (volumes != nullptr)
        mine.push_back((*volumes)[i]);
      mine.insert(mine.end(), q.begin(), q.end());
      for (const DerivedVariable<dim> &variable : columns.further)
        mine.push_back(variable.value(x, time, q));
      for (const std::vector<double> &column : further.values)
        mine.push_back(column[i]);
    }
  });
  sort_by_position(ranks, dim, rows);
  directory.write_together(name, [&](SharedFile &file) {
    write_csv_together(file, names, rows.size(), [&](const std::size_t r, double *values) {
      columns.of_state.write({rows[r] + n_leading, rows[r] + end_of_state},
                             std::copy_n(rows[r], n_leading, values));
      std::copy_backward(rows[r] + end_of_state, rows[r] + rows.width, values + names.size());
    });
  });
}
} // namespace

void write_csv_row(std::ostream &file, const std::vector<double> &row, const int whole)
{
  thread_local std::vector<char> line;
  line.resize((longest_number + 1) * row.size());
  char *end = line.data();
  for (int i = 0; i < static_cast<int>(row.size()); ++i) {
    end = i == whole ? std::to_chars(end, end + longest_number, static_cast<long>(row[i])).ptr
                     : write_number(end, row[i]);
    *end++ = ',';
  }
  end[-1] = '\n';
  file.write(line.data(), end - line.data());
}

void write_csv(std::ostream &file, const std::vector<std::string> &names, const std::size_t n_rows,
               const std::function<std::vector<double>(std::size_t)> &row)
{
  for (std::size_t i = 0; i < names.size(); ++i)
    file << csv_field(names[i]) << (i + 1 < names.size() ? ',' : '\n');
  for (std::size_t r = 0; r < n_rows; ++r)
    write_csv_row(file, row(r));
}

template <int dim>
void write_tables(OutputDirectory &directory, const Layout<dim> &layout, const double *state,
                  const double time, const OutputColumns<dim> &columns, const CellColumns &further)
{
  write_states(directory, "averages.csv", layout, state, layout.n_points(), layout.n_cells(),
               &layout.volumes, time, columns, further);
  write_states(directory, "points.csv", layout, state, 0, layout.n_points(), nullptr, time,
               columns);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void write_tables(OutputDirectory &, const Layout<dim> &, const double *, double,       \
                             const OutputColumns<dim> &, const CellColumns &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
