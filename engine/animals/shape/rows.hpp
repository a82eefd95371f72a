// Rows are the lines of sites (x, y), (x + 1, y + 1), ... They make one pass over the cells enough.
//
// The cells of an animal fill each row from left to right. When a cell's turn comes, its parent to
// the south-west is the last cell so far of its own row; its parents to the south-east and south
// are the last of the row below; and its neighbour to the west, (x - 2, y), is the last of the row
// above. So a pass need only remember the last cell of each row.
#pragma once

#include <cstdint>
#include <vector>

#include "animals/animal.hpp"

namespace animals {

constexpr std::int32_t row_of(Cell cell) { return (cell.y - cell.x) >> 1; }

/// Fills `storage` with a value for each row of an animal and for one more on either side, and
/// returns the place of row 0.
template <class T>
T* make_rows(std::vector<T>& storage, const Extent& extent, const T& empty) {
  const std::size_t upper = (std::int64_t{extent.height} - extent.min_x) / 2 + 2;
  storage.assign(extent.source_size + upper, empty);
  return &storage[extent.source_size];
}

}  // namespace animals
