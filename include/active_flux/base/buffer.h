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
};
} // namespace ActiveFlux::internal
