// Where the holes of an animal are, for pictures. holes.hpp finds only their areas, and is faster.
#pragma once

#include <cstdint>
#include <vector>

#include "animals/animal.hpp"

namespace animals {

/// Empty sites along a row: `first`, and those that follow it by steps of (1, 1).
struct HoleRun {
  Cell first;
  std::int32_t length = 0;
  std::int32_t hole = 0;  ///< numbered from 0
};

std::vector<HoleRun> map_holes(Lattice lattice, const Extent& extent, Cells cells);

}  // namespace animals
