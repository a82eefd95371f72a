// Random streams that are edited, to make happen what is too rare in real ones.
#pragma once

#include "animals/random/stream.hpp"

namespace support {

/// The real stream, with some words replaced.
template <std::uint64_t (*Edit)(std::uint64_t place, std::uint64_t word)>
void edited(const animals::Stream& stream, std::uint64_t first_block,
            std::span<std::uint64_t> words) {
  generate(stream, first_block, words);
  for (std::size_t i = 0; i < words.size(); ++i) words[i] = Edit(2 * first_block + i, words[i]);
}

inline std::uint64_t with_long_jumps(std::uint64_t place, std::uint64_t word) {
  return place % 16 < 5 && word % 3 != 0 ? 0 : word;
}
inline std::uint64_t with_jumps_that_just_fit(std::uint64_t place, std::uint64_t word) {
  return place % 8 == 0 ? std::uint64_t{1} << 63 : place % 8 == 1 ? 1 : word;
}
inline std::uint64_t far_to_the_left(std::uint64_t place, std::uint64_t word) {
  return place < 300 ? 0x0000'0001'0000'0001 : word | word << 1 | word << 2;
}
inline std::uint64_t far_to_the_right(std::uint64_t place, std::uint64_t word) {
  return place % 2 == 0 ? 0x1111'1111'1111'1111 : word & word << 1;
}
inline std::uint64_t with_many_failures(std::uint64_t place, std::uint64_t word) {
  return place < 1000 ? word | word << 1 : word;
}
inline std::uint64_t with_long_pauses(std::uint64_t place, std::uint64_t word) {
  return place % 150 < 100 ? 0x5555'5555'5555'5555 : word;
}

}  // namespace support
