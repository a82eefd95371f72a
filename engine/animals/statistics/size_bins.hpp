// Bins for sizes that range over many powers of two.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace animals {

/// Sizes from 1 to 15 have a bin each. After that, eight equal bins make a doubling.
constexpr std::size_t size_bin(std::uint64_t size) {
  const int shift = std::max(static_cast<int>(std::bit_width(size)) - 4, 0);
  return 8 * static_cast<std::size_t>(shift) + (size >> shift) - 1;
}

inline void count_sizes(std::span<const std::int64_t> sizes, std::vector<std::int64_t>& counts) {
  for (const std::int64_t size : sizes) {
    const std::size_t bin = size_bin(size);
    if (bin >= counts.size()) counts.resize(bin + 1);
    ++counts[bin];
  }
}

}  // namespace animals
