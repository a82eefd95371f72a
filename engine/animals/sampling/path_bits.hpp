// Questions about one word of a path, read from its highest bit: a 0 goes up, a 1 goes down.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace animals {

/// Byte i of the result counts the ones in the lowest i + 1 bytes of the word.
constexpr std::uint64_t running_ones(std::uint64_t word) {
  word -= word >> 1 & 0x5555'5555'5555'5555;
  word = (word & 0x3333'3333'3333'3333) + (word >> 2 & 0x3333'3333'3333'3333);
  return ((word + (word >> 4)) & 0x0f0f'0f0f'0f0f'0f0f) * 0x0101'0101'0101'0101;
}

/// std::popcount is a library call in a portable x86-64 build.
constexpr int count_ones(std::uint64_t word) { return static_cast<int>(running_ones(word) >> 56); }

/// A mask of the first `length` bits, for a length from 1 to 64.
constexpr std::uint64_t first_bits(int length) { return ~std::uint64_t{0} << (64 - length); }

/// The length of the shortest start of the word that holds `count` of its ones, from 1 to all.
inline int length_with_ones(std::uint64_t word, int count) {
  static constexpr auto place_in_byte = [] {
    std::array<std::array<std::uint8_t, 8>, 256> places{};
    for (unsigned byte = 0; byte < 256; ++byte) {
      for (std::uint8_t bit = 0, rank = 0; bit < 8; ++bit) {
        if ((byte >> bit & 1) != 0) places[byte][rank++] = bit;
      }
    }
    return places;
  }();
  constexpr std::uint64_t bytes = 0x0101'0101'0101'0101;
  const std::uint64_t running = running_ones(word);
  const std::uint64_t below = (running >> 56) - count;  // ones lower than the one sought
  const std::uint64_t passed = ((below | 0x80) * bytes - running) >> 7 & bytes;
  const auto shift = static_cast<int>(passed * bytes >> 56) * 8;
  const std::uint64_t its_byte = (word >> shift) & 0xff;
  const std::uint64_t in_lower_bytes = ((running << 8) >> shift) & 0xff;
  return 64 - shift - place_in_byte[its_byte][below - in_lower_bytes];
}

/// The last of the lowest points of a path.
struct Trough {
  int depth = 0;   ///< below the start
  int length = 0;  ///< bits up to it, at least 1
};

inline Trough trough_of(std::uint64_t word) {
  // A point ranks as 128 depth + length, so that one maximum finds the last of the lowest.
  struct Ranks {
    std::int16_t best;
    std::int16_t end;
  };
  static constexpr auto of_byte = [] {
    std::array<Ranks, 256> table{};
    for (unsigned byte = 0; byte < 256; ++byte) {
      int best = -128;
      int rank = 0;
      for (int bit = 7; bit >= 0; --bit) {
        rank += ((byte >> bit & 1) != 0 ? 128 : -128) + 1;
        best = std::max(best, rank);
      }
      table[byte] = {static_cast<std::int16_t>(best), static_cast<std::int16_t>(rank)};
    }
    return table;
  }();
  int best = -128;
  int rank = 0;
#pragma GCC unroll 8
  for (int shift = 56; shift >= 0; shift -= 8) {
    const Ranks& byte = of_byte[word >> shift & 0xff];
    best = std::max(best, rank + byte.best);
    rank += byte.end;
  }
  return {.depth = best >> 7, .length = best & 127};
}

}  // namespace animals
