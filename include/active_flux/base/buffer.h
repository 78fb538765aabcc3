#pragma once

#include <cstdlib>
#include <memory>

namespace ActiveFlux::internal
{
/// A large array of doubles, zero at first. It takes up memory only once it is used. Unless it is
/// used sparsely, it lies in huge pages, since a step walks through dozens of arrays at once.
class Buffer
{
public:
  Buffer() = default;
  explicit Buffer(std::size_t size, bool is_sparse = false);

  std::size_t size() const { return length; }
  double *data() const { return entries.get(); }
  double &operator[](const std::size_t i) const { return entries.get()[i]; }

private:
  struct Release
  {
    void *mapping;
    std::size_t bytes;

    void operator()(double *) const;
  };

  std::unique_ptr<double, Release> entries;
  std::size_t length = 0;
};

/// Gives the memory of some numbers back to the system until they are next written. Their values
/// are lost.
void discard(double *first, std::size_t size);
} // namespace ActiveFlux::internal
