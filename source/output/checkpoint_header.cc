#include <active_flux/output/checkpoint_header.h>

#include <fnmatch.h>

namespace ActiveFlux::internal
{
namespace
{
/// Calls `visit(name, member)` for each section that holds numbers alone.
template <class AnyHeader, class Visitor>
void for_each_numeric_section(AnyHeader &header, const Visitor &visit)
{
  visit("time", header.run.time);
  for (auto &[name, numbers] : header.notes)
    visit(name, numbers);
  for_each_member(header.history,
                  [&](const std::string &name, auto &member) { visit("history/" + name, member); });
}

/// A member is a number of any type, or a list of doubles.
template <class Member>
Encoder encode_numbers(const Member &member)
{
  Encoder encoder;
  if constexpr (std::is_arithmetic_v<Member>)
    encoder.number(static_cast<double>(member));
  else
    for (const double x : member)
      encoder.number(x);
  return encoder;
}

/// Returns whether the member can hold the numbers.
template <class Member>
bool decode_numbers(Decoder decoder, Member &member)
{
  if constexpr (std::is_same_v<Member, Components>) {
    for (member = {}; !decoder.rest.empty() && member.size() < max_components;)
      member.push_back(decoder.number());
  } else if constexpr (std::is_same_v<Member, std::vector<double>>) {
    for (member = {}; !decoder.rest.empty();)
      member.push_back(decoder.number());
  } else {
    using Type = std::numeric_limits<Member>;
    const double x = decoder.number();
    if (std::isnan(x) || (Type::is_integer && (x != std::floor(x) || x < Type::lowest() ||
                                               x >= std::ldexp(1., Type::digits))))
      return false;
    member = static_cast<Member>(x);
  }
  return decoder.rest.empty();
}

CheckpointHeader decode_header(const CheckpointFile &file, const Notes &wanted)
{
  for (const std::string name : {"problem", "time"})
    if (file.sections.count(name) == 0)
      throw damaged_checkpoint("it has no section '" + name + "'");

  CheckpointHeader header;
  for (const auto &[name, numbers] : wanted)
    if (file.sections.count(name) > 0)
      header.notes[name] = {};
  for_each_numeric_section(header, [&](const std::string &name, auto &member) {
    if (const auto found = file.sections.find(name);
        found != file.sections.end() && !decode_numbers({file.read(found->second)}, member))
      throw damaged_checkpoint("its section '" + name + "' has impossible numbers");
  });
  const auto for_each_entry = [&](const std::string &name, const auto &take) {
    const std::string bytes =
        file.sections.count(name) > 0 ? file.read(file.sections.at(name)) : "";
    for (Decoder decoder = {bytes}; !decoder.rest.empty();)
      take(decoder);
  };
  for_each_entry("problem", [&](Decoder &entry) {
    const std::string path = entry.string();
    header.problem[path] = entry.string();
  });
  for_each_entry("series", [&](Decoder &entry) {
    const double time = entry.number();
    header.run.series.emplace_back(time, entry.string());
  });
  for_each_entry("vtu scales", [&](Decoder &entry) {
    const std::string name = entry.string();
    header.run.frame.value_scales[name] = entry.number();
  });
  return header;
}

/// The names go into `solution.pvd` as they are.
bool is_snapshot_name(const std::string &name)
{
  return name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-.") == std::string::npos &&
         (fnmatch("solution-*vtu", name.c_str(), 0) == 0 ||
          fnmatch("solution-*.h5", name.c_str(), 0) == 0);
}
} // namespace

std::vector<Section> sections_of(const CheckpointHeader &header)
{
  std::vector<Section> sections;
  const auto add = [&](const std::string &name, const Encoder &content) {
    const auto is_namesake = [&](const Section &other) { return other.name == name; };
    if (name == "cells" || name == "maxima" ||
        std::any_of(sections.begin(), sections.end(), is_namesake))
      throw InputError("a checkpoint has a section '" + name +
                       "' of its own, so no note can have that name");
    sections.push_back({name, content.bytes});
  };
  Encoder problem, series, value_scales;
  for (const auto &[path, value] : header.problem)
    problem.string(path).string(value);
  for (const auto &[time, name] : header.run.series)
    series.number(time).string(name);
  for (const auto &[name, scale] : header.run.frame.value_scales)
    value_scales.string(name).number(scale);
  add("problem", problem);
  add("series", series);
  add("vtu scales", value_scales);
  for_each_numeric_section(header, [&](const std::string &name, const auto &member) {
    add(name, encode_numbers(member));
  });
  return sections;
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

CheckpointHeader read_header(const CheckpointFile &file, const Notes &wanted)
{
  CheckpointHeader header = file.version == 1
                                ? decode_header_of_format_1(file.read(file.sections.at("header")))
                                : decode_header(file, wanted);
  const RunState &state = header.run;
  if (!(std::isfinite(state.time) && state.time >= 0. && header.history.last_step >= 0.))
    throw damaged_checkpoint(
        text("it has the time ", state.time, " after a step of ", header.history.last_step));
  for (const auto &[time, name] : state.series)
    if (!(time >= 0. && time <= state.time && is_snapshot_name(name)))
      throw damaged_checkpoint("it lists a snapshot that the run cannot have written");
  for (const auto &[name, scale] : state.frame.value_scales)
    if (!(std::isnormal(scale) && scale > 0.))
      throw damaged_checkpoint(text("its snapshots have the scale ", scale));
  return header;
}
} // namespace ActiveFlux::internal
