#include <active_flux/output/checkpoint.h>

namespace ActiveFlux::internal
{
namespace
{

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
RecordSlice own_slice(const Communicator &ranks, const CheckpointFile &file,
                      const StoredRecords &stored, void (*check)(CellRecord, std::size_t))
{
  const std::uint64_t share = (stored.count - 1) / ranks.size + 1;
  const std::uint64_t first = std::min(share * ranks.rank, stored.count);
  const std::size_t n = std::min(share, stored.count - first);
  RecordSlice slice = {
      stored.width, {}, [=](const std::size_t begin, const std::size_t end, double *rows) {
        const std::uint64_t size = sizeof(double) * stored.width;
        file.read({stored.start + (first + begin) * size, (end - begin) * size},
                  reinterpret_cast<char *>(rows));
        convert_records(rows, end - begin, stored.width);
      }};
  ranks.together([&] {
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

void write_checkpoint(OutputDirectory &directory, const CheckpointHeader &header,
                      const RecordSlice &cells, const std::vector<std::string> &names_of_maxima,
                      const RecordSlice &maxima)
{
  std::vector<Section> sections;
  directory.ranks.together([&] { sections = sections_of(header); });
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

Checkpoint read_checkpoint(const Communicator &ranks, const std::filesystem::path &directory,
                           const ProblemParameters &problem, const Notes &wanted,
                           const bool needs_maxima)
{
  const CheckpointFile file(ranks, directory / OutputDirectory::checkpoint_name);
  CheckpointHeader header;
  StoredRecords cells, maxima;
  std::vector<std::string> names;
  ranks.together([&] { header = read_header(file, wanted); });
  ranks.on_root([&] { require_same(header.problem, problem); });
  ranks.together([&] {
    cells = find_cells(file);
    if (needs_maxima && file.sections.count("maxima") > 0)
      maxima = find_maxima(file, cells.count, names);
  });

  Checkpoint checkpoint = {
      header, {ranks, own_slice(ranks, file, cells, check_cell), another_mesh()}, names};
  if (!names.empty())
    checkpoint.maxima.emplace(ranks, own_slice(ranks, file, maxima, [](CellRecord, std::size_t) {}),
                              missing_maximum());
  return checkpoint;
}

CellColumns Checkpoint::fetch_maxima(const std::vector<CellKey> &keys) const
{
  if (!maxima)
    return {};
  CellColumns columns = {names_of_maxima, {}};
  columns.values.assign(names_of_maxima.size(), std::vector<double>(keys.size()));
  bool are_numbers = true;
  maxima->fetch(keys, [&](const std::size_t k, const CellRecord record) {
    for (std::size_t c = 0; c < columns.values.size(); ++c) {
      columns.values[c][k] = record.row[CellRecord::first_value + c];
      are_numbers = are_numbers && !std::isnan(columns.values[c][k]);
    }
  });
  if (cells.ranks.any(!are_numbers))
    throw missing_maximum();
  return columns;
}
} // namespace ActiveFlux::internal
