#include <active_flux/output/checkpoint_header.h>

#include <charconv>

namespace ActiveFlux::internal
{
namespace
{
/// Reads what Boost.Serialization's text archive has written: words with one space after each.
/// Boost's own reader refuses the archives of its later versions, although they differ in nothing
/// but that version's number.
class TextArchive
{
public:
  explicit TextArchive(const std::string &archive) : rest(archive)
  {
    if (string() != "serialization::archive")
      fail();
    word<unsigned int>();
  }

  template <class Number>
  Number word()
  {
    Number value = 0;
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
    if (error != std::errc())
      fail();
    take(end - rest.data());
    return value;
  }

  std::string string() { return std::string(take(word<std::size_t>())); }

  Components components()
  {
    Components values;
    const std::size_t n = count();
    if (n > max_components)
      fail();
    while (values.size() < n)
      values.push_back(word<double>());
    return values;
  }

  /// Starts a list of pairs and returns their number. The types of both are introduced first.
  std::size_t pairs()
  {
    skip_type();
    const std::size_t n = count();
    if (n > 0)
      skip_type();
    return n;
  }

private:
  [[noreturn]] static void fail() { throw damaged_checkpoint("its header cannot be read"); }

  std::string_view take(const std::size_t n)
  {
    if (n >= rest.size() || (rest[n] != ' ' && rest[n] != '\n'))
      fail();
    const std::string_view front = rest.substr(0, n);
    rest.remove_prefix(n + 1);
    return front;
  }

  /// The length of a list, which the version of its items follows.
  std::size_t count()
  {
    const auto n = word<std::size_t>();
    word<unsigned int>();
    return n;
  }

  /// Whether its addresses are tracked, and its version.
  void skip_type()
  {
    word<unsigned int>();
    word<unsigned int>();
  }

  std::string_view rest;
};
} // namespace

CheckpointHeader decode_header_of_format_1(const std::string &archive)
{
  TextArchive words(archive);
  CheckpointHeader header;
  for (std::size_t left = words.pairs(); left > 0; --left) {
    const std::string path = words.string();
    header.problem[path] = words.string();
  }

  RunState &state = header.run;
  state.time = words.word<double>();
  header.notes["stepping seconds"] = {words.word<double>()};
  for (std::size_t left = words.pairs(); left > 0; --left) {
    const auto time = words.word<double>();
    state.series.emplace_back(time, words.string());
  }

  History &h = header.history;
  for (double *number : {&h.bounds.lower, &h.bounds.upper, &h.last_step})
    if (std::isnan(*number = words.word<double>()))
      throw damaged_checkpoint("its header has impossible numbers");
  for (std::uint64_t *counter :
       {&h.steps, &h.wary_until, &h.retries, &h.cell_updates, &h.point_updates, &h.limited_points})
    *counter = words.word<std::uint64_t>();
  h.outflow = words.components();
  for (const char *name : {"initial totals", "initial magnitudes"}) {
    const Components numbers = words.components();
    header.notes[name] = {numbers.begin(), numbers.end()};
  }
  return header;
}
} // namespace ActiveFlux::internal
