// The areas of the holes of an animal, in one pass over its cells.
#pragma once

#include <cstdint>
#include <vector>

#include "animals/animal.hpp"

namespace animals {

/// Replaces `areas` with the number of empty sites in each hole.
void find_holes(Lattice lattice, const Extent& extent, Cells cells,
                std::vector<std::int64_t>& areas);

}  // namespace animals
