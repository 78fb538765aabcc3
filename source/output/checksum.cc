#include <active_flux/output/checksum.h>

#include <zlib.h>

#include <array>

namespace ActiveFlux::internal
{
// The CRC of a whole is the exclusive or of those of its parts, each shifted past all later bytes.
void Checksum::add(const std::uint64_t start, const std::string_view bytes)
{
  const uLong part = crc32_z(0, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
  own ^= crc32_combine(part, 0, static_cast<z_off_t>(n_bytes - start - bytes.size()));
}

std::uint32_t Checksum::of_all(const Communicator &ranks) const
{
  std::array<double, 32> counts;
  for (std::size_t bit = 0; bit < counts.size(); ++bit)
    counts[bit] = (own >> bit) & 1;
  ranks.sum(counts.data(), counts.size());
  std::uint32_t result = 0;
  for (std::size_t bit = 0; bit < counts.size(); ++bit)
    result |= (static_cast<std::uint32_t>(counts[bit]) & 1) << bit;
  return result;
}
} // namespace ActiveFlux::internal
