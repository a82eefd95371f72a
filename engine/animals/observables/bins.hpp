// Ways to put the values of a profile into bins.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "animals/statistics/value_type.hpp"

namespace animals {

/// Sizes from 1 to 15 have a bin each. After that, eight equal bins make a doubling.
constexpr std::size_t size_bin(std::uint64_t size) {
  const int shift = std::max(static_cast<int>(std::bit_width(size)) - 4, 0);
  return 8 * static_cast<std::size_t>(shift) + (size >> shift) - 1;
}

/// Bins of 2^shift values each, from 0.
constexpr BinRange even_bin_range(int shift, std::size_t index) {
  const auto lower = static_cast<std::int64_t>(index << shift);
  return {lower, lower + (std::int64_t{1} << shift) - 1};
}

constexpr BinRange size_bin_range(std::int32_t /*size*/, std::size_t index) {
  const std::size_t shift = std::max<std::size_t>((index + 1) / 8, 1) - 1;
  return even_bin_range(static_cast<int>(shift), index + 1 - 8 * shift);
}

inline void count_sizes(std::span<const std::int64_t> sizes, std::vector<std::int64_t>& counts) {
  for (const std::int64_t size : sizes) {
    const std::size_t bin = size_bin(size);
    if (bin >= counts.size()) counts.resize(bin + 1);
    ++counts[bin];
  }
}

/// How many of the lengths 1, 2, 4, ... it takes for the last to span any animal of this size.
constexpr std::size_t scale_count(std::uint64_t size) { return std::bit_width(size - 1) + 2; }

}  // namespace animals
