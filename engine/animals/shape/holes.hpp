// The areas of the holes of an animal, in one pass over its cells.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "animals/animal.hpp"

namespace animals {

/// What observables ask of the holes of an animal, in memory that does not grow with their number.
struct HoleCensus {
  std::int64_t area = 0;              ///< of all together
  std::int64_t largest = 0;           ///< or 0
  std::vector<std::int64_t> by_size;  ///< how many have their area in each size_bin

  void add(std::span<const std::int64_t> areas);
  void clear();
};

/// Replaces `areas` with the number of empty sites in each hole.
void find_holes(Lattice lattice, const Extent& extent, Cells cells,
                std::vector<std::int64_t>& areas);

}  // namespace animals
