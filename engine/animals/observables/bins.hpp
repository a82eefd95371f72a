// Ways to put the values of a profile into bins.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "animals/statistics/size_bins.hpp"
#include "animals/statistics/value_type.hpp"

namespace animals {

/// Bins of 2^shift values each, from 0.
constexpr BinRange even_bin_range(int shift, std::size_t index) {
  const auto lower = static_cast<std::int64_t>(index << shift);
  return {lower, lower + (std::int64_t{1} << shift) - 1};
}

constexpr BinRange size_bin_range(std::int32_t /*size*/, std::size_t index) {
  const std::size_t shift = std::max<std::size_t>((index + 1) / 8, 1) - 1;
  return even_bin_range(static_cast<int>(shift), index + 1 - 8 * shift);
}

/// How many of the lengths 1, 2, 4, ... it takes for the last to span any animal of this size.
constexpr std::size_t scale_count(std::uint64_t size) { return std::bit_width(size - 1) + 2; }

}  // namespace animals
