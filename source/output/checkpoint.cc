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

/// A section with the bytes `start`, and then the records.
Section section_of_records(const std::string &name, const Encoder &start, const std::size_t n_cells,
                           const std::size_t width, const RecordSource &records)
{
  return {name, start.bytes.size() + sizeof(double) * n_cells * width,
          [=](const Section::Sink &put) {
            put(start.bytes);
            Encoder encoder;
            records([&](const CellRecord record) {
              const CellKey key = record.key();
              encoder.bytes.clear();
              encoder.integer<std::uint32_t>(key.coarse_cell).integer<std::uint32_t>(key.level);
              encoder.integer(key.path).number(record.volume());
              for (std::size_t i = CellRecord::first_value; i < width; ++i)
                encoder.number(record.row[i]);
              put(encoder.bytes);
            });
          }};
}

RecordSource records_in(const CheckpointFile &file, const CheckpointFile::Extent &cells,
                        const std::uint64_t record_size)
{
  return [=](const std::function<void(CellRecord)> &take) {
    const std::uint64_t piece = record_size * (1 + (1 << 20) / record_size);
    std::vector<double> row(record_size / sizeof(double));
    for (std::uint64_t done = 0; done < cells.size; done += piece) {
      const std::string bytes = file.read({cells.start + done, std::min(piece, cells.size - done)});
      for (Decoder decoder = {bytes}; !decoder.rest.empty();) {
        const CellKey key = {decoder.integer<std::uint32_t>(), decoder.integer<std::uint32_t>(),
                             decoder.integer()};
        std::memcpy(row.data(), &key, sizeof(key));
        std::generate(row.begin() + sizeof(key) / sizeof(double), row.end(),
                      [&] { return decoder.number(); });
        take({row.data()});
      }
    }
  };
}

Checkpoint with_cells(const CheckpointFile &file, const RunState &run_state)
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
  return {run_state, cells.size / record_size, width, records_in(file, cells, record_size)};
}

void add_maxima(const CheckpointFile &file, Checkpoint &checkpoint)
{
  const CheckpointFile::Extent section = file.sections.at("maxima");
  constexpr std::uint64_t prefix = sizeof(std::uint64_t);
  const std::uint64_t length =
      Decoder{file.read({section.start, std::min(prefix, section.size)})}.integer();
  const std::string names =
      file.read({section.start + prefix, std::min(length, section.size - prefix)});
  for (Decoder decoder = {names}; !decoder.rest.empty();)
    checkpoint.maxima.push_back(decoder.string());
  const std::uint64_t record_size =
      sizeof(double) * (CellRecord::first_value + checkpoint.maxima.size());
  const CheckpointFile::Extent records = {section.start + prefix + names.size(),
                                          section.size - prefix - names.size()};
  if (records.size != record_size * checkpoint.n_cells)
    throw damaged_checkpoint("its section 'maxima' has a wrong size");
  checkpoint.records_of_maxima = records_in(file, records, record_size);
}
} // namespace

void write_checkpoint(OutputDirectory &directory, const Parameters &parameters,
                      const Checkpoint &checkpoint)
{
  std::vector<Section> sections;
  world().on_root([&] { sections = sections_of({problem_of(parameters), checkpoint.run_state}); });
  sections.push_back(
      section_of_records("cells", Encoder().integer(sizeof(double) * checkpoint.record_width),
                         checkpoint.n_cells, checkpoint.record_width, checkpoint.records));
  if (!checkpoint.maxima.empty()) {
    Encoder names;
    for (const std::string &name : checkpoint.maxima)
      names.string(name);
    sections.push_back(section_of_records(
        "maxima", Encoder().string(names.bytes), checkpoint.n_cells,
        CellRecord::first_value + checkpoint.maxima.size(), checkpoint.records_of_maxima));
  }
  directory.write(OutputDirectory::checkpoint_name,
                  [&](std::ostream &file) { write_sections(file, sections); });
}

Checkpoint read_checkpoint(const Parameters &parameters)
{
  const CheckpointFile file(std::filesystem::path(parameters.output.directory) /
                            OutputDirectory::checkpoint_name);
  const CheckpointHeader header = read_header(file);
  require_same(header.problem, problem_of(parameters));
  Checkpoint checkpoint = with_cells(file, header.run_state);
  if (!parameters.output.maxima.empty() && file.sections.count("maxima") > 0)
    add_maxima(file, checkpoint);
  if (checkpoint.run_state.time > parameters.end_time)
    throw InputError(text("lies before the time of the checkpoint, ", checkpoint.run_state.time),
                     "Time/End time");
  return checkpoint;
}
} // namespace ActiveFlux::internal
