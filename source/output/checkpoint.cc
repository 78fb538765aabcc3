#include <active_flux/base/world.h>
#include <active_flux/input/text.h>
#include <active_flux/output/checkpoint.h>

#include <boost/algorithm/string.hpp>
#include <boost/archive/text_iarchive.hpp>
#include <boost/archive/text_oarchive.hpp>
#include <boost/crc.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

#include <fstream>

namespace ActiveFlux::internal
{
namespace
{
constexpr std::uint32_t format_version = 1;

struct Preamble
{
  std::array<char, 12> magic = {'A', 'c', 't', 'i', 'v', 'e', 'F', 'l', 'u', 'x', '\r', '\n'};
  std::uint32_t version = format_version;
  std::uint64_t header_bytes = 0, n_records = 0, record_width = 0;
};

using Problem = std::map<std::string, std::string>;

/// The parameters that say which problem is solved, as far as they differ from their defaults.
Problem problem_of(const Parameters &parameters)
{
  const std::array sections = {"Dimension", "Equation/",          "Mesh/",
                               "Boundary/", "Initial condition/", "Refinement/Levels"};
  Problem problem;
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
  return problem;
}

template <class Archive>
void serialize_header(Archive &archive, Problem &problem, RunState &run_state)
{
  History &h = run_state.history;
  archive &problem &run_state.time &run_state.stepping_seconds &run_state.series;
  archive &h.bounds.lower &h.bounds.upper &h.last_step &h.steps &h.wary_until &h.retries;
  archive &h.cell_updates &h.point_updates &h.limited_points;
  for (Components *components :
       {&h.outflow, &run_state.initial_totals, &run_state.initial_magnitudes}) {
    std::vector<double> values(components->begin(), components->end());
    archive &values;
    *components = {values.data(), values.data() + values.size()};
  }
}

void require_same(const Problem &stored, const Problem &given)
{
  const auto value_in = [](const Problem &problem, const std::string &path) {
    return problem.count(path) > 0 ? '\'' + problem.at(path) + '\'' : "the default";
  };
  for (const Problem *problem : {&stored, &given})
    for (const auto &[path, value] : *problem)
      if (value_in(stored, path) != value_in(given, path))
        throw InputError(text("the checkpoint is of another problem: it has ",
                              value_in(stored, path), " here, not ", value_in(given, path)),
                         path);
}

template <class T>
bool read_raw(std::istream &file, T *target, const std::size_t n = 1)
{
  return static_cast<bool>(
      file.read(reinterpret_cast<char *>(target), static_cast<std::streamsize>(n * sizeof(T))));
}

/// Checks the whole file.
Preamble verify(const std::filesystem::path &path)
{
  const auto refuse = [&](const std::string &cause) {
    throw InputError("cannot resume: " + path.string() + ' ' + cause);
  };
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  std::ifstream file(path, std::ios::binary);
  if (error || !file)
    refuse(error == std::errc::no_such_file_or_directory ? "does not exist; there is no checkpoint"
                                                         : "cannot be read");
  Preamble preamble;
  if (!read_raw(file, &preamble))
    refuse("is truncated");
  if (preamble.magic != Preamble().magic)
    refuse("is damaged, or is no checkpoint");
  if (preamble.version > format_version)
    refuse(text("has the format ", preamble.version, ", of a newer release; this one reads up to ",
                format_version));
  std::uint32_t stored = 0;
  std::uint64_t left = sizeof(preamble) + preamble.header_bytes +
                       preamble.n_records * preamble.record_width * sizeof(double);
  if (size < left + sizeof(stored))
    refuse(text("is truncated: it has ", size, " of ", left + sizeof(stored), " bytes"));

  boost::crc_32_type checksum;
  std::vector<char> piece;
  for (file.seekg(0); left > 0 && file; left -= piece.size()) {
    piece.resize(std::min<std::uint64_t>(left, 1 << 20));
    read_raw(file, piece.data(), piece.size());
    checksum.process_bytes(piece.data(), piece.size());
  }
  if (!read_raw(file, &stored) || stored != checksum.checksum())
    refuse("is damaged: its checksum is wrong");
  return preamble;
}
} // namespace

void write_checkpoint(OutputDirectory &directory, const Parameters &parameters,
                      const Checkpoint &checkpoint)
{
  std::ostringstream stream;
  world().on_root([&] {
    Problem problem = problem_of(parameters);
    RunState copy = checkpoint.run_state;
    boost::archive::text_oarchive archive(stream);
    serialize_header(archive, problem, copy);
  });
  const std::string header = stream.str();
  Preamble preamble;
  preamble.header_bytes = header.size();
  preamble.record_width = checkpoint.record_width;
  preamble.n_records = checkpoint.n_cells;

  directory.write(OutputDirectory::checkpoint_name, [&](std::ostream &file) {
    boost::crc_32_type checksum;
    const auto put = [&](const void *bytes, const std::size_t length) {
      checksum.process_bytes(bytes, length);
      file.write(static_cast<const char *>(bytes), static_cast<std::streamsize>(length));
    };
    put(&preamble, sizeof(preamble));
    put(header.data(), header.size());
    checkpoint.records([&](const CellRecord record) {
      put(record.row, checkpoint.record_width * sizeof(double));
    });
    const std::uint32_t sum = checksum.checksum();
    put(&sum, sizeof(sum));
  });
}

Checkpoint read_checkpoint(const Parameters &parameters)
{
  const auto path =
      std::filesystem::path(parameters.output.directory) / OutputDirectory::checkpoint_name;
  const Preamble preamble = verify(path);
  std::ifstream file(path, std::ios::binary);
  std::string header(preamble.header_bytes, ' ');
  read_raw(file.seekg(sizeof(preamble)), header.data(), header.size());

  Checkpoint checkpoint = {
      {},
      preamble.n_records,
      preamble.record_width,
      [=](const std::function<void(CellRecord)> &take) {
        std::ifstream records(path, std::ios::binary);
        records.seekg(static_cast<std::streamoff>(sizeof(preamble) + preamble.header_bytes));
        std::vector<double> row(preamble.record_width);
        for (std::uint64_t r = 0;
             r < preamble.n_records && read_raw(records, row.data(), row.size()); ++r)
          take({row.data()});
      }};
  Problem problem;
  std::istringstream stream(header);
  boost::archive::text_iarchive archive(stream);
  serialize_header(archive, problem, checkpoint.run_state);
  require_same(problem, problem_of(parameters));
  if (checkpoint.run_state.time > parameters.end_time)
    throw InputError(text("lies before the time of the checkpoint, ", checkpoint.run_state.time),
                     "Time/End time");
  return checkpoint;
}
} // namespace ActiveFlux::internal
