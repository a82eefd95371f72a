// The connected components of an animal. Each holds at least one source cell.
#pragma once

#include <cstdint>
#include <vector>

#include "animals/animal.hpp"

namespace animals {

/// Replaces `sizes` with the number of cells in each component. The lattice does not matter: on
/// the square one, two cells a vertical step apart are both joined to the upper one's parent.
void find_components(const Extent& extent, Cells cells, std::vector<std::int64_t>& sizes);

/// The component of each cell. They are numbered from 0, from left to right along the source.
std::vector<std::int32_t> label_components(const Extent& extent, Cells cells);

}  // namespace animals
