#include <active_flux/base/world.h>
#include <active_flux/equations/formula/data.h>
#include <active_flux/input/text.h>
#include <active_flux/output/directory.h>
#include <active_flux/simulation/resuming.h>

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

ProblemParameters find_problem(const Parameters &parameters)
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

RunNotes decoded(Notes notes)
{
  const auto impossible = [](const std::string &name) {
    return damaged_checkpoint("its section '" + name + "' has impossible numbers");
  };
  const auto number = [&](const std::string &name, const bool is_flag) {
    const std::vector<double> &list = notes.try_emplace(name, 1, 0.).first->second;
    if (list.size() != 1 || std::isnan(list[0]) || (is_flag && list[0] != 0. && list[0] != 1.))
      throw impossible(name);
    return list[0];
  };
  const auto components = [&](const std::string &name) {
    const std::vector<double> &list = notes[name];
    if (list.size() > max_components)
      throw impossible(name);
    return Components(list.data(), list.data() + list.size());
  };
  return {number("stepping seconds", false), components("initial totals"),
          components("initial magnitudes"), number("follows curves", true) > 0.,
          number("has blocks", true) > 0.};
}

RunNotes read_notes(const Parameters &parameters, const bool verifies)
{
  const CheckpointFile file(world(),
                            std::filesystem::path(parameters.output.directory) /
                                OutputDirectory::checkpoint_name,
                            verifies);
  CheckpointHeader header;
  RunNotes notes;
  world().together([&] {
    header = read_header(file, notes.encoded());
    notes = decoded(header.notes);
  });
  world().on_root([&] { require_same(header.problem, find_problem(parameters)); });
  if (header.run.time > parameters.end_time)
    throw InputError(text("lies before the time of the checkpoint, ", header.run.time),
                     "Time/End time");
  return notes;
}
} // namespace

ProblemParameters problem_of(const Parameters &parameters)
{
  ProblemParameters problem;
  world().on_root([&] { problem = find_problem(parameters); });
  return problem;
}

Notes RunNotes::encoded() const
{
  return {{"stepping seconds", {stepping_seconds}},
          {"initial totals", {initial_totals.begin(), initial_totals.end()}},
          {"initial magnitudes", {initial_magnitudes.begin(), initial_magnitudes.end()}},
          {"follows curves", {follows_curves ? 1. : 0.}},
          {"has blocks", {may_have_levels ? 1. : 0.}}};
}

// Output::resume reads the whole file anyway. Its checksum is needed here only to explain a fault.
RunNotes read_notes(const Parameters &parameters)
{
  try {
    return read_notes(parameters, false);
  } catch (const InputError &) {
    return read_notes(parameters, true);
  }
}
} // namespace ActiveFlux::internal
