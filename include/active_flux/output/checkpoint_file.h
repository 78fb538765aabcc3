#pragma once

#include <active_flux/base/exceptions.h>
#include <active_flux/output/cell_record.h>
#include <active_flux/output/shared_file.h>

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <map>
#include <string_view>
#include <vector>

/// The bytes of a checkpoint: named sections between a preamble and a checksum. doc/restart.md
/// describes them.
namespace ActiveFlux::internal
{
InputError damaged_checkpoint(const std::string &cause);

/// Appends values to `bytes`, with the lowest byte first.
struct Encoder
{
  template <class Unsigned = std::uint64_t>
  Encoder &integer(std::common_type_t<Unsigned> value);
  Encoder &number(double value);
  Encoder &string(const std::string &value);

  std::string bytes;
};

/// Takes values from the front of `rest`. Throws an InputError if too few bytes are left.
struct Decoder
{
  template <class Unsigned = std::uint64_t>
  Unsigned integer();
  double number();
  std::string string();
  std::string_view bytes(std::uint64_t n);

  std::string_view rest;
};

/// Turns records into their bytes in a file, or back, in place.
void convert_records(double *rows, std::size_t n_rows, std::size_t width);

/// A section that is to be written: some bytes, and then any records of all ranks.
struct Section
{
  std::string name, bytes;
  const RecordSlice *records = nullptr;
};

/// All ranks must call this. Those of the root count as the bytes of the sections.
void write_sections(SharedFile &file, const std::vector<Section> &sections);

/// A checkpoint on the disk, of any format, whose size and checksum are right.
class CheckpointFile
{
public:
  /// Each rank reads a part of the file. All throw an InputError if anything is wrong with it.
  /// Unless it `verifies` the checksum, no more than the list of its sections is read.
  CheckpointFile(const Communicator &ranks, std::filesystem::path path, bool verifies = true);

  struct Extent
  {
    std::uint64_t start, size;
  };

  std::string read(const Extent &extent) const;
  void read(const Extent &extent, char *target) const;

  std::uint32_t version = 0;

  /// Format 1 has two, which are here called "header" and "cells".
  std::map<std::string, Extent> sections;

  /// The bytes in the record of a cell, which format 1 has in its preamble.
  std::uint64_t record_size_of_format_1 = 0;

private:
  InputError refusal(const std::string &cause) const;
  std::uint64_t integer_at(std::uint64_t start) const;
  std::uint64_t find_parts_of_format_1();
  std::uint64_t read_preamble();
  void verify(const Communicator &ranks, std::uint64_t end) const;
  void find_sections(std::uint64_t end);

  std::filesystem::path path;
  std::uint64_t size = 0;

  /// It stays open, since a run that has not yet locked the directory may see the file replaced.
  std::shared_ptr<std::ifstream> stream;
};
} // namespace ActiveFlux::internal
