#include <active_flux/base/world.h>
#include <active_flux/equations/formula/data.h>
#include <active_flux/input/text.h>
#include <active_flux/output/checkpoint.h>
#include <active_flux/output/checkpoint_header.h>

#include <boost/algorithm/string.hpp>
#include <boost/crc.hpp>

namespace ActiveFlux::internal
{
namespace
{
/// Whether a text has `name(` or `name_`, apart from white space.
bool may_call(std::string formulas, const std::string &name)
{
  formulas.erase(std::remove_if(formulas.begin(), formulas.end(), boost::is_space()),
                 formulas.end());
  return boost::contains(formulas, name + '(') || boost::contains(formulas, name + '_');
}

/// The parameters that say which problem is solved, as far as they differ from their defaults.
ProblemParameters problem_of(const Parameters &parameters)
{
  const std::array sections = {"Dimension", "Equation/",          "Mesh/",
                               "Boundary/", "Initial condition/", "Refinement/Levels"};
  ProblemParameters problem;
  for (const ParameterTable::Entry &entry : parameters.table.entries())
    if (const std::string value = parameters.table.get(entry.path);
        value != entry.default_value &&
        std::any_of(sections.begin(), sections.end(),
                    [&](const char *start) { return boost::starts_with(entry.path, start); }))
      problem[entry.path] = boost::erase_all_copy(value, " ");

  // Files may move.
  problem.erase("Equation/Libraries");
  problem["Equation/Name"] = canonical(parameters.equation.name);
  for (const auto &file : parameters.mesh.file) {
    const std::string bytes = read_bytes(file);
    boost::crc_32_type checksum;
    checksum.process_bytes(bytes.data(), bytes.size());
    problem["Mesh/File"] = text("a file with the checksum ", checksum.checksum());
  }

  // Data that only serve the output or the exact solution may change.
  std::vector<std::string> data;
  for (const auto &[name, set] : parameters.data)
    if (std::any_of(problem.begin(), problem.end(),
                    [&name = name](const auto &entry) { return may_call(entry.second, name); }))
      data.push_back(text(name, ": data with the checksum ", set->checksum()));
  if (!data.empty())
    problem["Data/Files"] = boost::join(data, ", ");
  return problem;
}

void require_same(const ProblemParameters &stored, const ProblemParameters &given)
{
  const auto value_in = [](const ProblemParameters &problem, const std::string &path) {
    return problem.count(path) > 0 ? '\'' + problem.at(path) + '\'' : "the default";
  };
  for (const ProblemParameters *problem : {&stored, &given})
    for (const auto &[path, value] : *problem)
      if (value_in(stored, path) != value_in(given, path))
        throw InputError(text("the checkpoint is of another problem: it has ",
                              value_in(stored, path), " here, not ", value_in(given, path)),
                         path);
}

/// Where a file has records, and their width.
struct StoredRecords
{
  std::uint64_t start = 0, count = 0, width = 0;
};

StoredRecords find_cells(const CheckpointFile &file)
{
  if (file.sections.count("cells") == 0)
    throw damaged_checkpoint("it has no section 'cells'");
  CheckpointFile::Extent cells = file.sections.at("cells");
  std::uint64_t record_size = file.record_size_of_format_1;
  if (file.version > 1) {
    constexpr std::uint64_t prefix = sizeof(record_size);
    record_size = Decoder{file.read({cells.start, std::min(prefix, cells.size)})}.integer();
    cells = {cells.start + prefix, cells.size - prefix};
  }
  const std::size_t width = record_size / sizeof(double);
  if (width <= CellRecord::first_value || record_size % sizeof(double) != 0 || cells.size == 0 ||
      cells.size % record_size != 0)
    throw damaged_checkpoint("the records of its cells have a wrong size");
  return {cells.start, cells.size / record_size, width};
}

StoredRecords find_maxima(const CheckpointFile &file, const std::size_t n_cells,
                          std::vector<std::string> &names)
{
  const CheckpointFile::Extent section = file.sections.at("maxima");
  constexpr std::uint64_t prefix = sizeof(std::uint64_t);
  const std::uint64_t length =
      Decoder{file.read({section.start, std::min(prefix, section.size)})}.integer();
  const std::string list =
      file.read({section.start + prefix, std::min(length, section.size - prefix)});
  for (Decoder decoder = {list}; !decoder.rest.empty();)
    names.push_back(decoder.string());
  const std::uint64_t width = CellRecord::first_value + names.size();
  if (section.size - prefix - list.size() != sizeof(double) * width * n_cells)
    throw damaged_checkpoint("its section 'maxima' has a wrong size");
  return {section.start + prefix + list.size(), n_cells, width};
}

void check_cell(const CellRecord record, const std::size_t width)
{
  if (!(record.volume() > 0.))
    throw damaged_checkpoint(text("a cell has the volume ", record.volume()));
  // The stepper's own test does not see the periodic copies of points.
  if (!std::all_of(record.row + CellRecord::first_value, record.row + width,
                   [](const double x) { return std::isfinite(x); }))
    throw damaged_checkpoint("a cell has a value that is not finite");
}

/// Reads this rank's share of the records for their keys, and passes each to `check`.
RecordSlice own_slice(const CheckpointFile &file, const StoredRecords &stored,
                      void (*check)(CellRecord, std::size_t))
{
  const std::uint64_t share = (stored.count - 1) / world().size + 1;
  const std::uint64_t first = std::min(share * world().rank, stored.count);
  const std::size_t n = std::min(share, stored.count - first);
  RecordSlice slice = {
      stored.width, {}, [=](const std::size_t begin, const std::size_t end, double *rows) {
        const std::uint64_t size = sizeof(double) * stored.width;
        file.read({stored.start + (first + begin) * size, (end - begin) * size},
                  reinterpret_cast<char *>(rows));
        convert_records(rows, end - begin, stored.width);
      }};
  world().together([&] {
    slice.keys.reserve(n);
    for (std::vector<double> rows; slice.keys.size() < n;) {
      const std::size_t done = slice.keys.size();
      const std::size_t count = std::min(slice.rows_per_piece(), n - done);
      rows.resize(count * slice.width);
      slice.fill(done, done + count, rows.data());
      for (std::size_t i = 0; i < rows.size(); i += slice.width) {
        check({&rows[i]}, slice.width);
        slice.keys.push_back(CellRecord{&rows[i]}.key());
      }
    }
  });
  return slice;
}

InputError missing_maximum()
{
  return damaged_checkpoint("a cell lacks its maximum");
}
} // namespace

void write_checkpoint(OutputDirectory &directory, const Parameters &parameters,
                      const RunState &run_state, const RecordSlice &cells,
                      const std::vector<std::string> &names_of_maxima, const RecordSlice &maxima)
{
  ProblemParameters problem;
  world().on_root([&] { problem = problem_of(parameters); });
  std::vector<Section> sections = sections_of({problem, run_state});
  sections.push_back({"cells", Encoder().integer(sizeof(double) * cells.width).bytes, &cells});
  if (!names_of_maxima.empty()) {
    Encoder names;
    for (const std::string &name : names_of_maxima)
      names.string(name);
    sections.push_back({"maxima", Encoder().string(names.bytes).bytes, &maxima});
  }
  directory.write_together(OutputDirectory::checkpoint_name,
                           [&](SharedFile &file) { write_sections(file, sections); });
}

InputError another_mesh()
{
  return InputError("the checkpoint is of another mesh", "Mesh");
}

Checkpoint read_checkpoint(const Parameters &parameters)
{
  const CheckpointFile file(world(), std::filesystem::path(parameters.output.directory) /
                                         OutputDirectory::checkpoint_name);
  CheckpointHeader header;
  StoredRecords cells, maxima;
  std::vector<std::string> names;
  world().together([&] { header = read_header(file); });
  world().on_root([&] { require_same(header.problem, problem_of(parameters)); });
  world().together([&] {
    cells = find_cells(file);
    if (!parameters.output.maxima.empty() && file.sections.count("maxima") > 0)
      maxima = find_maxima(file, cells.count, names);
  });
  if (header.run_state.time > parameters.end_time)
    throw InputError(text("lies before the time of the checkpoint, ", header.run_state.time),
                     "Time/End time");

  Checkpoint checkpoint = {
      header.run_state, {world(), own_slice(file, cells, check_cell), another_mesh()}, names};
  if (!names.empty())
    checkpoint.maxima.emplace(world(), own_slice(file, maxima, [](CellRecord, std::size_t) {}),
                              missing_maximum());
  return checkpoint;
}

void Checkpoint::require(const std::size_t width, const std::size_t n_components,
                         const int coarsest, const int finest) const
{
  if (cells.width() != width)
    throw InputError("the checkpoint is of an equation with other variables", "Equation/Name");
  if (run_state.initial_totals.size() != n_components ||
      run_state.initial_magnitudes.size() != n_components ||
      run_state.history.outflow.size() != n_components)
    throw damaged_checkpoint("it lacks the totals of its variables");
  world().together([&] {
    for (const CellKey &key : cells.keys())
      if (const std::int64_t level = key.level; level < coarsest || level > finest)
        throw InputError(text(another_mesh().what(), ": it has a cell on level ", level), "Mesh");
  });
}

void Checkpoint::fetch_maxima(const std::vector<CellKey> &keys, CellColumns &columns) const
{
  const std::vector<std::string> &stored = names_of_maxima;
  std::vector<std::size_t> places;
  for (const std::string &name : columns.names) {
    places.push_back(std::find(stored.begin(), stored.end(), name) - stored.begin());
    if (places.back() == stored.size())
      throw InputError(text("the checkpoint has no ", name,
                            ", and a maximum must be followed from the start of a run"),
                       "Output/Maxima");
  }
  if (!maxima || places.empty())
    return;

  columns.values.assign(places.size(), std::vector<double>(keys.size()));
  bool are_numbers = true;
  maxima->fetch(keys, [&](const std::size_t k, const CellRecord record) {
    for (std::size_t c = 0; c < places.size(); ++c) {
      columns.values[c][k] = record.row[CellRecord::first_value + places[c]];
      are_numbers = are_numbers && columns.values[c][k] < HUGE_VAL;
    }
  });
  if (world().any(!are_numbers))
    throw missing_maximum();
}
} // namespace ActiveFlux::internal
