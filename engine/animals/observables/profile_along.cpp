#include "animals/observables/bins.hpp"
#include "animals/observables/observable.hpp"

namespace animals::observables {
namespace {

/// Bins widen as the size to the power 4/5, nearly like the animals.
int along_shift(std::uint64_t size) {
  return std::max(4 * static_cast<int>(std::bit_width(size)) / 5 - 6, 0);
}

void count_along(Anatomy& animal, std::vector<std::int64_t>& counts) {
  const int shift = along_shift(animal.cells().size());
  counts.resize(((animal.extent().height - 1) >> shift) + 1);
  for (const Cell cell : animal.cells()) ++counts[cell.y >> shift];
}

}  // namespace

const Observable profile_along{
    .name = "profile_along",
    .meaning = "cells, by their layer",
    .counts = count_along,
    .bin = [](std::int32_t size,
              std::size_t index) { return even_bin_range(along_shift(size), index); },
};

}  // namespace animals::observables
