#include <active_flux/output/deflate.h>

#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <numeric>
#include <vector>

namespace ActiveFlux::internal
{
namespace
{
/// Bits in the order of the stream, the first one lowest.
struct Bits
{
  std::uint32_t value, count;
};

/// A symbol, and the bits that follow its code.
struct Token
{
  std::uint16_t symbol, extra;
};

// The alphabet of bytes and lengths, and after it that of distances.
constexpr std::uint16_t end_of_block = 256, first_length = 257, first_distance = 286;
constexpr std::size_t n_symbols = first_distance + 30;

using Counts = std::array<std::uint32_t, n_symbols>;
using Codes = std::array<Bits, n_symbols>;

/// Lengths and distances are coded like floating-point numbers with `n_kept` bits after the leading
/// one, and the dropped bits follow (section 3.2.5 of RFC 1951).
Token rounded_token(const std::uint32_t number, const int n_kept, const std::uint16_t first_symbol)
{
  const int n_dropped = std::max(31 - __builtin_clz(number | 1) - n_kept, 0);
  return {static_cast<std::uint16_t>(first_symbol + (n_dropped << n_kept) + (number >> n_dropped)),
          static_cast<std::uint16_t>(number & ((1U << n_dropped) - 1))};
}

int n_extra_bits(const int symbol)
{
  return std::max(
      (symbol < first_distance ? (symbol - first_length) / 4 : (symbol - first_distance) / 2) - 1,
      0);
}

/// Sets the lengths of Huffman's codes for an alphabet of which at least two symbols are used.
void find_lengths(const Counts &counts, const int begin, const int end, Codes &codes)
{
  // With no weight below this, no code is longer than the 15 bits that are allowed.
  const std::uint32_t least =
      1 + std::accumulate(counts.begin() + begin, counts.begin() + end, 0U) / 2048;
  std::vector<std::pair<std::uint32_t, int>> nodes; // The weight, and the symbol of a leaf.
  for (int symbol = begin; symbol < end; ++symbol)
    if (counts[symbol] > 0)
      nodes.emplace_back(std::max(counts[symbol], least), symbol);
  std::sort(nodes.begin(), nodes.end());

  // Joined nodes arise in the order of their weights, too.
  const std::size_t n = nodes.size();
  std::vector<std::size_t> parents(2 * n - 1);
  for (std::size_t leaf = 0, joined = n; nodes.size() < parents.size();) {
    std::uint32_t weight = 0;
    for (int child = 0; child < 2; ++child) {
      const bool is_leaf =
          leaf < n && (joined == nodes.size() || nodes[leaf].first <= nodes[joined].first);
      const std::size_t lightest = is_leaf ? leaf++ : joined++;
      weight += nodes[lightest].first;
      parents[lightest] = nodes.size();
    }
    nodes.emplace_back(weight, 0);
  }
  std::vector<std::uint32_t> depths(nodes.size(), 0);
  for (std::size_t node = nodes.size() - 1; node-- > 0;)
    depths[node] = depths[parents[node]] + 1;
  for (std::size_t leaf = 0; leaf < n; ++leaf)
    codes[nodes[leaf].second].count = depths[leaf];
}

/// Gives codes their bits, from their lengths (section 3.2.2). They start with the highest bit.
void number_codes(Bits *begin, Bits *end)
{
  std::array<std::uint32_t, 17> next = {};
  for (const Bits *code = begin; code != end; ++code)
    next[code->count + 1] += code->count > 0 ? 2 : 0;
  for (std::size_t length = 1; length < next.size(); ++length)
    next[length] += 2 * next[length - 1];
  for (Bits *code = begin; code != end; ++code)
    for (std::uint32_t i = 0, number = next[code->count]++; i < code->count; ++i, number >>= 1)
      code->value = code->value << 1 | (number & 1);
}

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

/// Needs room for a token for each byte and one more, and returns their end.
Token *find_tokens(const std::uint32_t *words, const std::size_t n_bytes, const std::size_t stride,
                   Token *next)
{
  const auto repeat = [&](const std::size_t length, const std::size_t distance) {
    *next++ = rounded_token(length - 3, 2, first_length);
    *next++ = rounded_token(distance - 1, 1, first_distance);
  };
  constexpr std::size_t longest = 64, furthest = 8192; // In words.
  constexpr int hash_bits = 11;
  std::array<std::uint32_t, 1 << hash_bits> last_seen = {};
  const auto *bytes = reinterpret_cast<const unsigned char *>(words);
  const std::size_t n = n_bytes / 4;
  for (std::size_t i = 0; i < n;) {
    const std::uint32_t word = words[i];
    std::uint32_t &seen = last_seen[(word * 0x9e3779b1) >> (32 - hash_bits)];
    const std::size_t distance = i >= stride && words[i - stride] == word ? stride : i - seen;
    seen = i;
    if (distance - 1 < furthest && words[i - distance] == word) {
      const std::size_t length =
          common_length(words + i, words + i - distance, std::min(longest, n - i));
      repeat(4 * length, 4 * distance);
      i += length;
      continue;
    }
    *next++ = {bytes[4 * i], 0};
    if (i >= stride && boost::endian::native_to_little(word ^ words[i - stride]) < 256)
      repeat(3, 4 * stride);
    else
      for (std::size_t part = 1; part < 4; ++part)
        *next++ = {bytes[4 * i + part], 0};
    ++i;
  }
  for (std::size_t i = 4 * n; i < n_bytes; ++i)
    *next++ = {bytes[i], 0};
  *next++ = {end_of_block, 0};
  return next;
}

/// The head of a final block with these codes (section 3.2.7).
void write_lengths(const Codes &codes, BitWriter &writer)
{
  // The lengths have codes too: five bits for each, and one for the symbol of 11 to 138 zeros.
  constexpr int many_zeros = 18;
  std::array<Bits, 19> length_codes = {};
  std::fill_n(length_codes.begin(), 16, Bits{0, 5});
  length_codes[many_zeros].count = 1;
  number_codes(length_codes.data(), length_codes.data() + length_codes.size());

  writer.put({0b101, 3});
  writer.put({first_distance - first_length, 5});
  writer.put({n_symbols - first_distance - 1, 5});
  writer.put({19 - 4, 4});
  for (const int symbol : {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15})
    writer.put({length_codes[symbol].count, 3});
  for (std::size_t symbol = 0; symbol < n_symbols;) {
    std::uint32_t n_zeros = 0;
    while (n_zeros < 138 && symbol + n_zeros < n_symbols && codes[symbol + n_zeros].count == 0)
      ++n_zeros;
    if (n_zeros < 11) {
      writer.put(length_codes[codes[symbol++].count]);
    } else {
      writer.put(length_codes[many_zeros]);
      writer.put({n_zeros - 11, 7});
      symbol += n_zeros;
    }
  }
}

/// Returns the end of the block.
unsigned char *write_block(const Token *begin, const Token *end, unsigned char *start)
{
  Counts counts = {};
  counts[first_distance] = counts[first_distance + 1] = 1;
  for (const Token *token = begin; token != end; ++token)
    ++counts[token->symbol];
  Codes codes = {};
  for (const auto &[first, last] :
       {std::pair<int, int>(0, first_distance), {first_distance, n_symbols}}) {
    find_lengths(counts, first, last, codes);
    number_codes(codes.data() + first, codes.data() + last);
  }
  std::array<std::uint32_t, n_symbols> sizes;
  for (std::size_t symbol = 0; symbol < n_symbols; ++symbol)
    sizes[symbol] = codes[symbol].count + n_extra_bits(symbol);

  BitWriter writer = {start};
  write_lengths(codes, writer);
  for (const Token *token = begin; token != end; ++token) {
    const Bits code = codes[token->symbol];
    writer.put({code.value | token->extra << code.count, sizes[token->symbol]});
  }
  return writer.next + (writer.n_pending > 0 ? 1 : 0);
}
} // namespace

std::string deflate_words(const std::uint32_t *words, const std::size_t n_bytes,
                          const std::size_t stride)
{
  const std::unique_ptr<Token[]> tokens(new Token[n_bytes + 1]);
  const Token *end_of_tokens = find_tokens(words, n_bytes, stride, tokens.get());

  // A token takes less than four bytes, and the lengths of the codes less than one each.
  const std::unique_ptr<unsigned char[]> block(
      new unsigned char[4 * (end_of_tokens - tokens.get()) + n_symbols]);
  unsigned char *end = write_block(tokens.get(), end_of_tokens, block.get());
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
