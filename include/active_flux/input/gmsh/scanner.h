#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace ActiveFlux::internal
{
enum class GmshFormat
{
  v1,
  v2,
  v4_0,
  v4_1
};

/// Reads the words and numbers of a Gmsh file, whatever its encoding and byte order. Each call
/// moves on or throws an InputError, so no loop over a count in the file outlasts the file.
class GmshScanner
{
public:
  /// Takes the bytes of the file at `path`, and stops behind the header.
  GmshScanner(const std::filesystem::path &path, std::string raw_bytes);

  GmshFormat format = GmshFormat::v1;

  /// Moves into the next section, and returns its name, or nothing at the end of the file.
  std::string enter_section();

  /// Expects the end of the section.
  void leave_section();

  /// Passes over what is left of the section.
  void skip_section();

  // These are binary if the file is.

  std::int64_t integer();
  double real();
  std::uint64_t count();

  /// The number of a node or an element, and whatever else grew to a `size_t` in the format 4.1.
  std::uint64_t tag();

  void skip_integers(std::uint64_t n);
  void skip_reals(std::uint64_t n);

  // These are text in any file.

  std::uint64_t count_on_own_line();
  std::string line();

  bool is_binary() const { return word_size > 0; }

  [[noreturn]] void refuse(const std::string &cause) const;

private:
  void read_header();

  /// Empty at the end of the file.
  std::string_view word();

  /// Throws at the end of the file.
  std::string_view required_word();

  template <class T>
  T written();

  template <class T>
  T stored();

  std::string end_mark() const;
  [[noreturn]] void refuse_end() const;

  std::string bytes, section;
  std::size_t position = 0;
  int word_size = 0; ///< Of a count in a binary file.
  bool swaps_bytes = false, has_converted_line_ends = false;
};
} // namespace ActiveFlux::internal
