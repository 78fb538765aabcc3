#pragma once

#include <active_flux/base/communicator.h>

#include <cstdint>
#include <string_view>

namespace ActiveFlux::internal
{
/// The CRC-32 of some bytes, of which each rank sees a part, in any order.
class Checksum
{
public:
  explicit Checksum(const std::uint64_t n_bytes) : n_bytes(n_bytes) {}

  void add(std::uint64_t start, std::string_view bytes);

  /// All ranks must call this, once each byte has been added on one of them.
  std::uint32_t of_all(const Communicator &ranks) const;

private:
  std::uint64_t n_bytes;
  std::uint32_t own = 0;
};
} // namespace ActiveFlux::internal
