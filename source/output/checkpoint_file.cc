#include <active_flux/output/checkpoint_file.h>
#include <active_flux/output/checksum.h>

#include <boost/endian/conversion.hpp>

#include <cstring>
#include <limits>

namespace ActiveFlux::internal
{
namespace
{
static_assert(std::numeric_limits<double>::is_iec559);

constexpr std::uint32_t format_version = 2;
constexpr std::string_view magic = "ActiveFlux\r\n";

// The sizes of the parts, in bytes. The preamble is the signature and one integer, or in format 1
// three.
constexpr std::uint64_t integer_size = 8, checksum_size = 4;
constexpr std::uint64_t signature_size = magic.size() + sizeof(format_version);
constexpr std::uint64_t preamble_size = signature_size + integer_size;
} // namespace

InputError damaged_checkpoint(const std::string &cause)
{
  return InputError("cannot resume: the checkpoint is damaged: " + cause);
}

template <class Unsigned>
Encoder &Encoder::integer(std::common_type_t<Unsigned> value)
{
  boost::endian::native_to_little_inplace(value);
  bytes.append(reinterpret_cast<const char *>(&value), sizeof(value));
  return *this;
}

Encoder &Encoder::number(const double value)
{
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof(bits));
  return integer(bits);
}

Encoder &Encoder::string(const std::string &value)
{
  integer(value.size()).bytes += value;
  return *this;
}

std::string_view Decoder::bytes(const std::uint64_t n)
{
  if (n > rest.size())
    throw damaged_checkpoint("a section ends too soon");
  const std::string_view front = rest.substr(0, n);
  rest.remove_prefix(n);
  return front;
}

template <class Unsigned>
Unsigned Decoder::integer()
{
  Unsigned value = 0;
  std::memcpy(&value, bytes(sizeof(value)).data(), sizeof(value));
  return boost::endian::little_to_native(value);
}

double Decoder::number()
{
  const std::uint64_t bits = integer();
  double value = 0.;
  std::memcpy(&value, &bits, sizeof(value));
  return value;
}

std::string Decoder::string()
{
  return std::string(bytes(integer()));
}

template Encoder &Encoder::integer<std::uint32_t>(std::uint32_t);
template Encoder &Encoder::integer<std::uint64_t>(std::uint64_t);
template std::uint32_t Decoder::integer();
template std::uint64_t Decoder::integer();

void convert_records(double *rows, const std::size_t n_rows, const std::size_t width)
{
  if (boost::endian::order::native == boost::endian::order::little)
    return;
  for (std::size_t i = 0; i < n_rows * width; ++i) {
    char *bytes = reinterpret_cast<char *>(rows + i);
    std::reverse(bytes, bytes + sizeof(double));
    // A key starts with two short integers.
    if (i % width == 0)
      std::rotate(bytes, bytes + sizeof(std::uint32_t), bytes + sizeof(double));
  }
}

void write_sections(SharedFile &file, const std::vector<Section> &sections)
{
  // For each section, the bytes of this rank, of the lower ones, and of all.
  const Communicator &ranks = file.ranks;
  std::vector<double> sizes;
  sizes.reserve(sections.size());
  for (const auto &[name, bytes, records] : sections)
    sizes.push_back(static_cast<double>(
        (ranks.is_root() ? bytes.size() : 0) +
        (records != nullptr ? sizeof(double) * records->width * records->keys.size() : 0)));
  std::vector<double> starts = sizes;
  ranks.sum_before(starts.data(), starts.size());
  ranks.sum(sizes.data(), sizes.size());
  std::uint64_t end = preamble_size;
  for (std::size_t s = 0; s < sections.size(); ++s)
    end += 2 * integer_size + sections[s].name.size() + static_cast<std::uint64_t>(sizes[s]);

  Checksum checksum(end);
  const auto put = [&](const std::uint64_t start, const std::string_view bytes) {
    checksum.add(start, bytes);
    file.write(start, bytes);
    return start + bytes.size();
  };
  if (ranks.is_root())
    put(0, Encoder{std::string(magic)}
               .integer<std::uint32_t>(format_version)
               .integer(end + checksum_size)
               .bytes);
  std::vector<double> rows;
  for (std::uint64_t s = 0, start = preamble_size; s < sections.size(); ++s) {
    const auto &[name, bytes, records] = sections[s];
    const auto size = static_cast<std::uint64_t>(sizes[s]);
    const std::string title = Encoder().string(name).integer(size).bytes;
    std::uint64_t next = ranks.is_root()
                             ? put(start, title + bytes)
                             : start + title.size() + static_cast<std::uint64_t>(starts[s]);
    const std::size_t n = records != nullptr ? records->keys.size() : 0;
    for (std::size_t first = 0; first < n; first += records->rows_per_piece()) {
      records->read(first, std::min(first + records->rows_per_piece(), n), rows);
      convert_records(rows.data(), rows.size() / records->width, records->width);
      next = put(next, {reinterpret_cast<const char *>(rows.data()), sizeof(double) * rows.size()});
    }
    start += title.size() + size;
  }
  if (const std::uint32_t total = checksum.of_all(ranks); ranks.is_root())
    file.write(end, Encoder().integer<std::uint32_t>(total).bytes);
}

CheckpointFile::CheckpointFile(const Communicator &ranks, std::filesystem::path file,
                               const bool verifies)
    : path(std::move(file)), stream(std::make_shared<std::ifstream>())
{
  std::uint64_t end = 0;
  ranks.together([&] { end = read_preamble() - checksum_size; });
  if (verifies)
    verify(ranks, end);
  if (version > 1)
    ranks.together([&] { find_sections(end); });
}

/// Returns the size that the file should have.
std::uint64_t CheckpointFile::read_preamble()
{
  std::error_code error;
  size = std::filesystem::file_size(path, error);
  if (error)
    throw refusal(error == std::errc::no_such_file_or_directory
                      ? "does not exist; there is no checkpoint"
                      : "cannot be read");
  stream->open(path, std::ios::binary);
  const std::string signature = read({0, signature_size});
  Decoder decoder = {signature};
  const bool has_magic = decoder.bytes(magic.size()) == magic;
  version = decoder.integer<std::uint32_t>();
  if (!has_magic || version == 0)
    throw refusal("is damaged, or is no checkpoint");
  if (version > format_version)
    throw refusal(text("has the format ", version, ", of a newer release; this one reads up to ",
                       format_version));

  const std::uint64_t full_size =
      version == 1 ? find_parts_of_format_1() : integer_at(signature_size);
  if (size < full_size)
    throw refusal(text("is truncated: it has ", size, " of ", full_size, " bytes"));
  if (full_size < preamble_size + checksum_size)
    throw refusal("is damaged: its size is wrong");
  return full_size;
}

std::string CheckpointFile::read(const Extent &extent) const
{
  if (extent.start > size || extent.size > size - extent.start)
    throw refusal("is truncated");
  std::string bytes(extent.size, '\0');
  read(extent, bytes.data());
  return bytes;
}

void CheckpointFile::read(const Extent &extent, char *target) const
{
  stream->seekg(static_cast<std::streamoff>(extent.start));
  if (!stream->read(target, static_cast<std::streamsize>(extent.size)))
    throw refusal("cannot be read");
}

InputError CheckpointFile::refusal(const std::string &cause) const
{
  return InputError("cannot resume: " + path.string() + ' ' + cause);
}

std::uint64_t CheckpointFile::integer_at(const std::uint64_t start) const
{
  return Decoder{read({start, integer_size})}.integer();
}

/// Returns the size that the file should have.
std::uint64_t CheckpointFile::find_parts_of_format_1()
{
  const Extent header = {signature_size + 3 * integer_size, integer_at(signature_size)};
  const std::uint64_t n_records = integer_at(signature_size + integer_size);
  const std::uint64_t width = integer_at(signature_size + 2 * integer_size);
  constexpr std::uint64_t too_many = std::uint64_t{1} << 56;
  if (header.size > too_many || width == 0 || width > too_many || n_records > too_many / width)
    throw refusal("is damaged: its size is wrong");
  record_size_of_format_1 = width * sizeof(double);
  const Extent cells = {header.start + header.size, n_records * record_size_of_format_1};
  sections = {{"header", header}, {"cells", cells}};
  return cells.start + cells.size + checksum_size;
}

void CheckpointFile::verify(const Communicator &ranks, const std::uint64_t end) const
{
  constexpr std::uint64_t piece = 1 << 20;
  const std::uint64_t share = end / ranks.size + 1;
  const std::uint64_t own_end = std::min(share * (ranks.rank + 1), end);
  Checksum checksum(end);
  std::uint32_t stored = 0;
  ranks.together([&] {
    for (std::uint64_t start = share * ranks.rank; start < own_end; start += piece)
      checksum.add(start, read({start, std::min(piece, own_end - start)}));
    stored = Decoder{read({end, checksum_size})}.integer<std::uint32_t>();
  });
  if (ranks.any(checksum.of_all(ranks) != stored))
    throw refusal("is damaged: its checksum is wrong");
}

void CheckpointFile::find_sections(const std::uint64_t end)
{
  std::uint64_t position = preamble_size;
  const auto skip = [&](const std::uint64_t n) {
    if (n > end - position)
      throw refusal("is damaged: a section reaches beyond its end");
    position += n;
    return Extent{position - n, n};
  };
  const auto skip_string = [&] { return skip(integer_at(skip(integer_size).start)); };
  while (position < end) {
    const std::string name = read(skip_string());
    if (!sections.emplace(name, skip_string()).second)
      throw refusal("is damaged: two sections have the same name");
  }
}
} // namespace ActiveFlux::internal
