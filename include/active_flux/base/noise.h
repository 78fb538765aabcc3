#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <optional>
#include <utility>

/// Random numbers that are functions of a place, and so depend on no order of evaluation.
namespace ActiveFlux::internal
{
/// Mixes numbers into a key, with the multipliers of SplitMix64 (Steele, Lea and Flood 2014).
inline std::uint64_t mixed(std::uint64_t key, const std::initializer_list<double> numbers)
{
  for (double x : numbers) {
    x += 0.; // Both zeros are one number.
    std::uint64_t bits = 0;
    std::memcpy(&bits, &x, sizeof(bits));
    key = (key ^ bits) + 0x9e3779b97f4a7c15;
    key = (key ^ (key >> 30)) * 0xbf58476d1ce4e5b9;
    key = (key ^ (key >> 27)) * 0x94d049bb133111eb;
    key ^= key >> 31;
  }
  return key;
}

/// While one exists, all positions count as the same place on its thread. That gives a cell one
/// draw: noise that differed at all nodes of a quadrature would average out.
class NoisePlace
{
public:
  explicit NoisePlace(const std::uint64_t key) : outer(std::exchange(current, key)) {}
  NoisePlace(const NoisePlace &) = delete;
  NoisePlace &operator=(const NoisePlace &) = delete;
  ~NoisePlace() { current = outer; }

  /// A number in [0, 1) for each stream, seed and place.
  static double draw(const double stream, const double seed, const double x, const double y,
                     const double z)
  {
    const std::uint64_t key = mixed(current ? *current : mixed(0, {x, y, z}), {stream, seed});
    return std::ldexp(static_cast<double>(key >> 11), -53);
  }

private:
  static inline thread_local std::optional<std::uint64_t> current;
  std::optional<std::uint64_t> outer;
};
} // namespace ActiveFlux::internal
