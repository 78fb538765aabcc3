#pragma once

#include <cstdint>
#include <string>

namespace ActiveFlux::internal
{
/// Compresses the first `n_bytes`, at least one, of an array to a zlib stream (RFC 1950 and 1951),
/// whose length is a multiple of three, so that such streams can be put into base64 one by one.
///
/// It looks only for whole words that repeat, and for those that differ in their first byte from
/// the word `stride` before them. That takes less than half the time of zlib at its fastest.
std::string deflate_words(const std::uint32_t *words, std::size_t n_bytes, std::size_t stride);
} // namespace ActiveFlux::internal
