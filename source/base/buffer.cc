#include <active_flux/base/buffer.h>

#include <sys/mman.h>

namespace ActiveFlux::internal
{
Buffer::Buffer(const std::size_t size)
{
  constexpr std::size_t huge_page = 2 << 20;
  const bool is_large = sizeof(double) * size > huge_page / 8;
  const std::size_t bytes = sizeof(double) * size + (is_large ? 2 * huge_page : 1);
  void *const mapping =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED)
    throw std::bad_alloc();
  void *start = mapping;
#ifdef MADV_HUGEPAGE
  if (std::size_t room = bytes; is_large) {
    std::align(huge_page, 1, start, room);
    madvise(mapping, bytes, MADV_HUGEPAGE);
  }
#endif
  entries = {static_cast<double *>(start), Release{mapping, bytes}};
}

void Buffer::Release::operator()(double *) const
{
  munmap(mapping, bytes);
}
} // namespace ActiveFlux::internal
