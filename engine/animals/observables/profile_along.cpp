#include "animals/observables/bins.hpp"
#include "animals/observables/observable.hpp"

namespace animals::observables {
namespace {

/// Bins widen as the size to the power 4/5, nearly like the animals.
int along_shift(std::uint64_t size) {
  return std::max(4 * static_cast<int>(std::bit_width(size)) / 5 - 6, 0);
}

void count_along(Anatomy& animal, std::vector<std::int64_t>& counts) {
  const int shift = along_shift(animal.size());
  counts.resize(((animal.extent().height - 1) >> shift) + 1);
  std::int32_t y = 0;
  for (const std::int32_t cells : animal.cells_by_layer()) counts[y++ >> shift] += cells;
}

}  // namespace

const Observable profile_along{
    .name = "profile_along",
    .meaning = "cells, by their layer",
    .counts = count_along,
    .bin = [](std::int32_t size,
              std::size_t index) { return even_bin_range(along_shift(size), index); },
    .passes = only<Passes::cells_by_layer>,
};

}  // namespace animals::observables
