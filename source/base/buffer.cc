#include <active_flux/base/buffer.h>

#include <sys/mman.h>
#include <unistd.h>

#include <atomic>

namespace ActiveFlux::internal
{
Buffer::Buffer(const std::size_t size, const bool is_sparse) : length(size)
{
#ifdef ACTIVE_FLUX_SANITIZE
  // The address sanitizer knows the ends of what is on the heap, but not those of a mapping.
  static_cast<void>(is_sparse);
  entries = {new double[size](), Release{nullptr, 0}};
#else
  constexpr std::size_t line = 64;
  constexpr std::size_t page = 4096;
  constexpr std::size_t huge_page = 2 << 20;
  const bool is_large = !is_sparse && sizeof(double) * size > huge_page / 8;
  const std::size_t bytes = sizeof(double) * size + page + (is_large ? 2 * huge_page : 0);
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
  // A load waits for an earlier store to the same place in another page, so buffers are staggered.
  static std::atomic<std::size_t> count = 0;
  const std::size_t shift = 21 * line * count++ % page;
  entries = {static_cast<double *>(start) + shift / sizeof(double), Release{mapping, bytes}};
#endif
}

void Buffer::Release::operator()(double *first) const
{
  if (mapping == nullptr)
    delete[] first;
  else
    munmap(mapping, bytes);
}

void discard(double *first, const std::size_t size)
{
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  void *start = first;
  if (std::size_t bytes = sizeof(double) * size; std::align(page, page, start, bytes) != nullptr)
    madvise(start, bytes / page * page, MADV_DONTNEED);
}
} // namespace ActiveFlux::internal
