#include <active_flux/base/exceptions.h>
#include <active_flux/input/text.h>
#include <active_flux/output/summary.h>

#include <boost/format.hpp>

namespace ActiveFlux::internal
{
namespace
{
double ratio(const double a, const double b)
{
  return b > 0. ? a / b : 0.;
}

double limited_share(const History &history)
{
  return ratio(static_cast<double>(history.limited_points),
               static_cast<double>(history.point_updates));
}

std::string json_string(const std::string &name)
{
  std::string result = "\"";
  for (const unsigned char c : name)
    result += c < 0x20 || c == '"' || c == '\\' ? (boost::format("\\u%04x") % int{c}).str()
                                                : std::string(1, static_cast<char>(c));
  return result + '"';
}

std::string json_number(const double x)
{
  return std::isfinite(x) ? exact_text(x) : "null";
}

/// Values that are missing are left out.
template <class List>
std::string json_object(const std::vector<std::string> &names, const List &values)
{
  std::string result;
  for (std::size_t c = 0; c < names.size(); ++c)
    if (const std::optional<double> value = values[c])
      result += text(result.empty() ? "" : ", ", json_string(names[c]), ": ", json_number(*value));
  return '{' + result + '}';
}

std::string json_frame(const VtuFrame &frame)
{
  const auto list = [](const std::array<double, 3> &x) {
    return text('[', json_number(x[0]), ", ", json_number(x[1]), ", ", json_number(x[2]), ']');
  };
  std::string scales;
  for (const auto &[name, scale] : frame.value_scales)
    scales += text(scales.empty() ? "" : ", ", json_string(name), ": ", json_number(scale));
  return text(R"({"origin": )", list(frame.origin), R"(, "scale": )", list(frame.scale),
              R"(, "value_scales": {)", scales, R"(}, "loses_cells": )", std::boolalpha,
              frame.loses_cells, '}');
}
} // namespace

void print(std::ostream &stream, const Summary &s)
{
  using boost::format;
  stream << format("Reached t = %g in %d steps on %d cells.\n") % s.final_time % s.history.steps %
                s.cells
         << format("Stepping took %.3g s: %.3g million cell updates per second.\n") %
                s.stepping_seconds %
                ratio(1e-6 * static_cast<double>(s.history.cell_updates), s.stepping_seconds)
         << format("The safeguard limited %.3g%% of the points and retried %d steps.\n") %
                (100. * limited_share(s.history)) % s.history.retries;
  if (s.peak_memory > 0.)
    stream << format("The largest rank needed %.0f MB of memory.\n") % (1e-6 * s.peak_memory);

  const double all = std::accumulate(s.seconds.begin(), s.seconds.end(), 0.);
  stream << format("\n%-14s %10s %7s\n") % "" % "seconds" % "share";
  for (std::size_t task = 0; task < s.seconds.size(); ++task)
    if (s.seconds[task] > 0.)
      stream << format("%-14s %10.3f %6.1f%%\n") % Stopwatch::names[task] % s.seconds[task] %
                    (100. * s.seconds[task] / all);

  const bool conserves = !s.conservation_errors.empty();
  if (!conserves && !s.errors)
    return;
  stream << format("\n%-14s") % "";
  if (conserves)
    stream << format(" %20s") % "conservation error";
  if (s.errors)
    stream << format(" %20s %20s") % "L1 error, averages" % "L1 error, points";
  stream << '\n';
  for (std::size_t c = 0; c < s.names.size(); ++c) {
    stream << format("%-14s") % s.names[c];
    if (conserves)
      stream << (s.conservation_errors[c] ? format(" %20.1e") % *s.conservation_errors[c]
                                          : format(" %20s") % "not conserved");
    if (s.errors)
      stream << format(" %20.4e %20.4e") % s.errors->averages[c] % s.errors->points[c];
    stream << '\n';
  }
}

void write_json(std::ostream &file, const Summary &s)
{
  file << "{\n  \"status\": " << json_string(s.status);
  const auto entry = [&](const std::string &key, const auto &value) {
    file << ",\n  " << json_string(key) << ": " << value;
  };
  entry("final_time", json_number(s.final_time));
  entry("steps", s.history.steps);
  entry("retried_steps", s.history.retries);
  entry("cells", s.cells);
  entry("cell_updates", s.history.cell_updates);
  entry("stepping_seconds", json_number(s.stepping_seconds));
  entry("seconds", json_object({Stopwatch::names.begin(), Stopwatch::names.end()}, s.seconds));
  entry("peak_memory_bytes", static_cast<std::uint64_t>(s.peak_memory));
  entry("instruction_set", json_string(s.instruction_set));
  entry("limited_share", json_number(limited_share(s.history)));
  entry("totals", json_object(s.names, s.totals));
  if (!s.conservation_errors.empty())
    entry("conservation_errors", json_object(s.names, s.conservation_errors));
  if (s.errors) {
    entry("average_errors", json_object(s.names, s.errors->averages));
    entry("point_errors", json_object(s.names, s.errors->points));
  }
  if (s.frame)
    entry("vtu", json_frame(*s.frame));
  file << "\n}\n";
}
} // namespace ActiveFlux::internal
