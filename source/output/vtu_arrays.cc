#include <active_flux/base/threads.h>
#include <active_flux/output/deflate.h>
#include <active_flux/output/vtu_arrays.h>

#include <array>
#include <atomic>
#include <cstring>
#include <numeric>

// An array is a header and blocks that are compressed one by one. The header has their number, the
// size of each but the last, that of the last, and the compressed size of each. Every block must
// be full, and base64 joins three bytes, so a rank takes its blocks in batches of three, and gets
// the cells that its last batch lacks from the next ranks.
namespace ActiveFlux::internal
{
namespace
{
constexpr std::size_t cells_per_block = 512, cells_per_batch = 3 * cells_per_block;
constexpr std::size_t blocks_per_write = 16;

/// Where a block goes is known only when all are compressed. So many bytes wait for that, and any
/// further blocks are made twice.
constexpr std::size_t most_waiting_bytes = 32 << 20;

std::size_t n_parts(const std::size_t n, const std::size_t part)
{
  return (n + part - 1) / part;
}

std::size_t base64_size(const std::size_t n_bytes)
{
  return 4 * n_parts(n_bytes, 3);
}

void append_base64(std::string &text, const void *data, const std::size_t n)
{
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const auto *bytes = static_cast<const unsigned char *>(data);
  text.resize(text.size() + base64_size(n), '=');
  char *next = text.data() + text.size() - base64_size(n);
  const auto put = [&](const std::uint32_t group, const std::size_t n_digits) {
    for (std::size_t i = 0; i < n_digits; ++i)
      *next++ = digits[(group >> (18 - 6 * i)) & 63];
  };
  std::size_t i = 0;
  for (; i + 3 <= n; i += 3)
    put(bytes[i] << 16 | bytes[i + 1] << 8 | bytes[i + 2], 4);
  if (i < n)
    put(bytes[i] << 16 | (i + 1 < n ? bytes[i + 1] << 8 : 0), n - i + 1);
}

/// The blocks that one rank writes.
class OwnBlocks
{
public:
  /// The bytes of each array.
  using Words = std::vector<std::vector<std::uint32_t>>;
  using Streams = std::vector<std::string>;

  OwnBlocks(const Communicator &ranks, const VtuArrays &content,
            const std::vector<std::size_t> &starts)
      : content(content), first_own(starts[ranks.rank]), end_own(starts[ranks.rank + 1]),
        n_cells(starts.back()), first(first_block_from(first_own)),
        size(first_block_from(end_own) - first), borrowed(content.arrays.size())
  {
    const std::size_t n_lent = std::min(first * cells_per_block, end_own) - first_own;
    Communicator::Messages loan;
    if (n_lent > 0) {
      const std::size_t start_of_batch = first_own - first_own % cells_per_batch;
      const auto after = std::upper_bound(starts.begin(), starts.end(), start_of_batch);
      std::vector<double> &list = loan[static_cast<int>(after - starts.begin()) - 1];
      Words words;
      read(0, n_lent, n_lent, words);
      for (std::size_t a = 0; a < words.size(); ++a) {
        const std::size_t done = list.size();
        list.resize(done + n_parts(n_bytes(a, n_lent), sizeof(double)));
        std::memcpy(&list[done], words[a].data(), n_bytes(a, n_lent));
      }
    }
    for (const auto &[sender, list] : ranks.exchange(std::move(loan))) {
      const std::size_t n =
          std::min((first + size) * cells_per_block, starts[sender + 1]) - starts[sender];
      for (std::size_t a = 0, done = 0; a < borrowed.size(); ++a) {
        borrowed[a].append(reinterpret_cast<const char *>(&list[done]), n_bytes(a, n));
        done += n_parts(n_bytes(a, n), sizeof(double));
      }
    }
  }

  /// `block` counts from this rank's first. `words` is scratch.
  Streams compress(const std::size_t block, Words &words) const
  {
    const std::size_t begin = (first + block) * cells_per_block;
    const std::size_t end = std::min(begin + cells_per_block, n_cells);
    const std::size_t middle = std::clamp(end_own, begin, end);
    read(begin - first_own, middle - first_own, end - begin, words);
    Streams streams;
    for (std::size_t a = 0; a < words.size(); ++a) {
      if (middle < end)
        borrowed[a].copy(reinterpret_cast<char *>(words[a].data()) + n_bytes(a, middle - begin),
                         n_bytes(a, end - middle), n_bytes(a, middle - end_own));
      streams.push_back(
          deflate_words(words[a].data(), n_bytes(a, end - begin), content.arrays[a].stride));
    }
    return streams;
  }

  std::size_t n_bytes(const std::size_t array, const std::size_t n) const
  {
    return n * content.arrays[array].bytes_per_cell;
  }

  const VtuArrays &content;
  const std::size_t first_own, end_own, n_cells;
  const std::size_t first, size;

private:
  std::size_t first_block_from(const std::size_t cell) const
  {
    return std::min(3 * n_parts(cell, cells_per_batch), n_parts(n_cells, cells_per_block));
  }

  void read(const std::size_t begin, const std::size_t end, const std::size_t room,
            Words &words) const
  {
    words.resize(content.arrays.size());
    std::vector<std::uint32_t *> targets;
    for (std::size_t a = 0; a < words.size(); ++a) {
      words[a].resize(n_parts(n_bytes(a, room), sizeof(std::uint32_t)));
      targets.push_back(words[a].data());
    }
    content.fill(begin, end, targets);
  }

  std::vector<std::string> borrowed; ///< For each array, the bytes of the cells after `end_own`.
};
} // namespace

void write_arrays(SharedFile &file, const VtuArrays &content,
                  const std::vector<std::size_t> &starts)
{
  const Communicator &ranks = file.ranks;
  const std::size_t n_arrays = content.arrays.size();
  const OwnBlocks blocks(ranks, content, starts);

  // 1. The sizes of the blocks.
  std::vector<OwnBlocks::Streams> waiting(blocks.size);
  std::vector<std::vector<std::uint32_t>> sizes(n_arrays, std::vector<std::uint32_t>(blocks.size));
  std::atomic<std::size_t> n_made = 0;
  for_each_chunk(blocks.size, 4, [&](const std::size_t begin, const std::size_t end) {
    OwnBlocks::Words words;
    for (std::size_t b = begin; b < end; ++b) {
      OwnBlocks::Streams streams = blocks.compress(b, words);
      for (std::size_t a = 0; a < n_arrays; ++a)
        n_made += sizes[a][b] = streams[a].size();
      if (n_made <= most_waiting_bytes)
        waiting[b] = std::move(streams);
    }
  });
  std::vector<double> totals(n_arrays);
  for (std::size_t a = 0; a < n_arrays; ++a)
    totals[a] = base64_size(std::accumulate(sizes[a].begin(), sizes[a].end(), std::size_t{0}));
  std::vector<double> of_lower_ranks = totals;
  ranks.sum_before(of_lower_ranks.data(), n_arrays);
  ranks.sum(totals.data(), n_arrays);

  // 2. The XML and the headers.
  const std::size_t n_blocks = n_parts(blocks.n_cells, cells_per_block);
  const auto header_size = [](const std::size_t n) { return base64_size(4 * (3 + n)); };
  std::vector<std::uint64_t> places; // Of this rank's next block in each array.
  std::uint64_t place = 0;
  for (std::size_t a = 0; a < n_arrays; ++a) {
    std::string text = content.arrays[a].before;
    const std::array<std::uint32_t, 3> counts = {
        static_cast<std::uint32_t>(n_blocks),
        static_cast<std::uint32_t>(blocks.n_bytes(a, cells_per_block)),
        static_cast<std::uint32_t>(blocks.n_bytes(a, (blocks.n_cells - 1) % cells_per_block + 1))};
    append_base64(text, counts.data(), sizeof(counts));
    if (ranks.is_root())
      file.write(place, text);
    place += content.arrays[a].before.size();
    text.clear();
    append_base64(text, sizes[a].data(), blocks.size * sizeof(std::uint32_t));
    file.write(place + header_size(blocks.first), text);
    place += header_size(n_blocks);
    places.push_back(place + static_cast<std::uint64_t>(of_lower_ranks[a]));
    place += static_cast<std::uint64_t>(totals[a]);
  }
  if (ranks.is_root())
    file.write(place, content.ending);

  // 3. The blocks.
  std::string text;
  for (std::size_t first = 0; first < blocks.size; first += blocks_per_write) {
    const std::size_t n = std::min(blocks_per_write, blocks.size - first);
    for_each_chunk(n, 1, [&](const std::size_t begin, const std::size_t end) {
      OwnBlocks::Words words;
      for (std::size_t b = first + begin; b < first + end; ++b)
        if (waiting[b].empty())
          waiting[b] = blocks.compress(b, words);
    });
    for (std::size_t a = 0; a < n_arrays; ++a) {
      text.clear();
      for (std::size_t b = first; b < first + n; ++b)
        append_base64(text, waiting[b][a].data(), waiting[b][a].size());
      file.write(places[a], text);
      places[a] += text.size();
    }
    for (std::size_t b = first; b < first + n; ++b)
      waiting[b].clear();
  }
}
} // namespace ActiveFlux::internal
