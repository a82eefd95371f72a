#include <numeric>

#include "animals/observables/bins.hpp"
#include "animals/observables/observable.hpp"

namespace animals::observables {
namespace {

void count_within(Anatomy& animal, std::vector<std::int64_t>& counts) {
  counts.resize(scale_count(animal.cells().size()));
  const std::int64_t axis = animal.extent().axis();
  for (const Cell cell : animal.cells()) {
    const std::uint64_t square = (cell.x - axis) * (cell.x - axis) + std::int64_t{cell.y} * cell.y;
    // The least k for which the square is at most 4^k.
    ++counts[std::bit_width(2 * std::max<std::uint64_t>(square, 1) - 1) / 2];
  }
  std::partial_sum(counts.begin(), counts.end(), counts.begin());
}

}  // namespace

const Observable mass_within{
    .name = "mass_within",
    .meaning = "cells within a distance of the middle of the source",
    .counts = count_within,
    .bin =
        [](std::int32_t /*size*/, std::size_t index) {
          return BinRange{0, std::int64_t{1} << index};
        },
};

}  // namespace animals::observables
