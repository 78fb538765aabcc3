#include <active_flux/output/deflate.h>

#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>

namespace ActiveFlux::internal
{
namespace
{
/// Bits in the order of the stream, the first one lowest.
struct Bits
{
  std::uint32_t value, count;

  constexpr Bits then(const Bits next) const
  {
    return {value | next.value << count, count + next.count};
  }
};

/// Huffman codes start with their highest bit.
constexpr Bits huffman_code(const std::uint32_t code, const std::uint32_t count)
{
  Bits bits = {0, count};
  for (std::uint32_t i = 0; i < count; ++i)
    bits.value |= ((code >> i) & 1) << (count - 1 - i);
  return bits;
}

/// The fixed code of section 3.2.6 of RFC 1951, for a byte, the end of a block, or a length.
constexpr Bits symbol_code(const std::uint32_t symbol)
{
  return symbol < 144   ? huffman_code(0x30 + symbol, 8)
         : symbol < 256 ? huffman_code(0x190 + symbol - 144, 9)
         : symbol < 280 ? huffman_code(symbol - 256, 7)
                        : huffman_code(0xc0 + symbol - 280, 8);
}

/// Lengths and distances are coded like floating-point numbers with `n_kept` bits after the leading
/// one, and the dropped bits follow (section 3.2.5).
template <class Code>
constexpr Bits rounded_code(const std::uint32_t number, const std::uint32_t n_kept,
                            const Code &code)
{
  std::uint32_t n_dropped = 0;
  while (number >> n_dropped >= 2U << n_kept)
    ++n_dropped;
  return code((n_dropped << n_kept) + (number >> n_dropped))
      .then({number & ((1U << n_dropped) - 1), n_dropped});
}

constexpr Bits length_code(const std::uint32_t n_bytes)
{
  return rounded_code(n_bytes - 3, 2, [](const std::uint32_t i) { return symbol_code(257 + i); });
}

constexpr Bits distance_code(const std::uint32_t n_bytes)
{
  return rounded_code(n_bytes - 1, 1, [](const std::uint32_t i) { return huffman_code(i, 5); });
}

// Of a repetition, in words.
constexpr std::size_t longest_repetition = 64, furthest_repetition = 8192;

struct Codes
{
  Codes()
  {
    for (std::uint32_t byte = 0; byte < bytes.size(); ++byte)
      bytes[byte] = symbol_code(byte);
    for (std::uint32_t n = 1; n < lengths.size(); ++n)
      lengths[n] = length_code(4 * n);
    for (std::uint32_t n = 1; n < distances.size(); ++n)
      distances[n] = distance_code(4 * n);
  }

  std::array<Bits, 256> bytes;
  std::array<Bits, longest_repetition + 1> lengths = {};
  std::array<Bits, furthest_repetition + 1> distances = {};
};

/// It may write eight bytes beyond `next`.
struct BitWriter
{
  void put(const Bits bits)
  {
    pending |= std::uint64_t{bits.value} << n_pending;
    n_pending += bits.count;
    boost::endian::store_little_u64(next, pending);
    next += n_pending / 8;
    pending >>= n_pending & ~7U;
    n_pending &= 7;
  }

  unsigned char *next;
  std::uint64_t pending = 0;
  std::uint32_t n_pending = 0;
};

/// The checksum of RFC 1950, summed in columns so that the compiler can use vectors.
std::uint32_t adler_checksum(const unsigned char *bytes, std::size_t n)
{
  constexpr std::uint64_t prime = 65521;
  constexpr std::size_t n_columns = 64, most_rows = 4096;
  std::uint64_t a = 1, b = 0;
  while (const std::size_t n_rows = std::min(n / n_columns, most_rows)) {
    std::array<std::uint32_t, n_columns> sums = {}, sums_of_sums = {};
    for (std::size_t row = 0; row < n_rows; ++row, bytes += n_columns)
      for (std::size_t i = 0; i < n_columns; ++i)
        sums_of_sums[i] += sums[i] += bytes[i];
    b += n_rows * n_columns * a;
    for (std::size_t i = 0; i < n_columns; ++i) {
      a += sums[i];
      b += n_columns * std::uint64_t{sums_of_sums[i]} - i * sums[i];
    }
    a %= prime;
    b %= prime;
    n -= n_rows * n_columns;
  }
  for (; n > 0; --n)
    b += a += *bytes++;
  return (b % prime) << 16 | a % prime;
}

/// How many of at most `n` words two lists have in common at their starts.
std::size_t common_length(const std::uint32_t *a, const std::uint32_t *b, const std::size_t n)
{
  constexpr std::size_t step = 4;
  std::size_t length = 0;
  while (length + step <= n && std::memcmp(a + length, b + length, step * sizeof(*a)) == 0)
    length += step;
  while (length < n && a[length] == b[length])
    ++length;
  return length;
}

/// Writes one final block with the fixed codes, and returns its end.
unsigned char *write_fixed_block(const std::uint32_t *words, const std::size_t n_bytes,
                                 const std::size_t stride, unsigned char *start)
{
  static const Codes codes;
  const auto *bytes = reinterpret_cast<const unsigned char *>(words);
  const Bits three_more = length_code(3).then(codes.distances[stride]);
  constexpr int hash_bits = 11;
  std::array<std::uint32_t, 1 << hash_bits> last_seen = {};
  BitWriter writer = {start};
  writer.put({0b011, 3});
  const std::size_t n = n_bytes / 4;
  for (std::size_t i = 0; i < n;) {
    const std::uint32_t word = words[i];
    std::uint32_t &seen = last_seen[(word * 0x9e3779b1) >> (32 - hash_bits)];
    const std::size_t distance = i >= stride && words[i - stride] == word ? stride : i - seen;
    seen = i;
    if (distance - 1 < furthest_repetition && words[i - distance] == word) {
      const std::size_t length =
          common_length(words + i, words + i - distance, std::min(longest_repetition, n - i));
      writer.put(codes.lengths[length].then(codes.distances[distance]));
      i += length;
      continue;
    }
    const unsigned char *parts = bytes + 4 * i;
    if (i >= stride && boost::endian::native_to_little(word ^ words[i - stride]) < 256) {
      writer.put(codes.bytes[parts[0]].then(three_more));
    } else {
      writer.put(codes.bytes[parts[0]].then(codes.bytes[parts[1]]));
      writer.put(codes.bytes[parts[2]].then(codes.bytes[parts[3]]));
    }
    ++i;
  }
  for (std::size_t i = 4 * n; i < n_bytes; ++i)
    writer.put(codes.bytes[bytes[i]]);
  writer.put(symbol_code(256));
  return writer.next + (writer.n_pending > 0 ? 1 : 0);
}
} // namespace

std::string deflate_words(const std::uint32_t *words, const std::size_t n_bytes,
                          const std::size_t stride)
{
  // No byte takes more than nine bits.
  const std::unique_ptr<unsigned char[]> block(new unsigned char[n_bytes + n_bytes / 8 + 32]);
  unsigned char *end = write_fixed_block(words, n_bytes, stride, block.get());
  boost::endian::store_big_u32(
      end, adler_checksum(reinterpret_cast<const unsigned char *>(words), n_bytes));
  const std::size_t size = end + 4 - block.get();

  constexpr std::string_view empty_block("\0\0\0\xff\xff", 5);
  std::string stream = "\x78\x01";
  while ((stream.size() + size) % 3 != 0)
    stream += empty_block;
  return stream.append(reinterpret_cast<const char *>(block.get()), size);
}
} // namespace ActiveFlux::internal
