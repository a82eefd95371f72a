#include <cstdlib>

#include "animals/observables/bins.hpp"
#include "animals/observables/observable.hpp"

namespace animals::observables {
namespace {

/// Bins widen as the square root of the size, like the animals.
int across_shift(std::uint64_t size) {
  return std::max(static_cast<int>(std::bit_width(size)) / 2 - 4, 0);
}

void count_across(Anatomy& animal, std::vector<std::int64_t>& counts) {
  const Extent& extent = animal.extent();
  const int shift = across_shift(animal.size());
  const std::int32_t axis = extent.axis();
  counts.resize((std::max(extent.max_x - axis, axis - extent.min_x) >> shift) + 1);
  std::int32_t x = extent.min_x;
  for (const std::int32_t cells : animal.cells_by_fibre())
    counts[std::abs(x++ - axis) >> shift] += cells;
}

}  // namespace

const Observable profile_across{
    .name = "profile_across",
    .meaning = "cells, by their distance in x from the middle of the source",
    .counts = count_across,
    .bin = [](std::int32_t size,
              std::size_t index) { return even_bin_range(across_shift(size), index); },
    .passes = only<Passes::cells_by_fibre>,
};

}  // namespace animals::observables
