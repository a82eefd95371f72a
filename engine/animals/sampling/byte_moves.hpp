// What a byte of bits, read from its lowest, does to a walk: a 0 moves right, and a 1 drops a cell
// and moves left.
#pragma once

#include <array>
#include <cstdint>

namespace animals {

struct alignas(16) ByteMove {
  /// Where the walk stands after each cell, from where it starts, and then where it ends.
  std::array<std::uint8_t, 8> positions{};
  std::uint64_t cells = 0;
};

/// By the byte times 4, plus the two bits read before it. The square lattice has no cell at the
/// last 1 of a 101, so it needs those. The triangular lattice has its own table, without them.
inline constexpr auto byte_moves = [] {
  struct {
    std::array<ByteMove, 1024> square;
    std::array<ByteMove, 256> triangular;
  } tables;
  const auto move = [](unsigned bits, bool skips_repeats) {
    ByteMove result;
    std::uint8_t position = 0;
    for (; bits >= 8; bits >>= 1) {
      const bool is_one = (bits & 4) != 0;
      position += is_one ? -1 : 1;
      if (is_one && !(skips_repeats && bits % 8 == 5)) result.positions[result.cells++] = position;
    }
    for (std::size_t i = result.cells; i < 8; ++i) result.positions[i] = position;
    return result;
  };
  constexpr unsigned end_marker = 1024;
  for (unsigned bits = 0; bits < 1024; ++bits) tables.square[bits] = move(end_marker | bits, true);
  for (unsigned byte = 0; byte < 256; ++byte)
    tables.triangular[byte] = move(end_marker | byte << 2, false);
  return tables;
}();

}  // namespace animals
