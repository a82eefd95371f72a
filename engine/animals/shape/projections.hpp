// How many cells an animal has in each fibre, and in each layer.
#pragma once

#include <cstdint>
#include <vector>

#include "animals/animal.hpp"

namespace animals {

/// Replaces `counts` with those of the fibres from min_x to max_x.
void count_by_fibre(const Extent& extent, Cells cells, std::vector<std::int32_t>& counts);

/// Replaces `counts` with those of the layers from 0 up.
void count_by_layer(const Extent& extent, Cells cells, std::vector<std::int32_t>& counts);

}  // namespace animals
