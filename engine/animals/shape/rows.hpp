// Rows are the lines of sites (x, y), (x + 1, y + 1), ... They make one pass over the cells enough.
//
// The cells of an animal fill each row from left to right. When a cell's turn comes, its parent to
// the south-west is the last cell so far of its own row; its parents to the south-east and south
// are the last of the row below; and its neighbour to the west, (x - 2, y), is the last of the row
// above. So a pass need only remember the last cell of each row.
//
// The passes use arithmetic in place of branches on these neighbours, which would be mispredicted
// half the time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "animals/animal.hpp"

namespace animals {

/// A cell's place along its row. The next site is 2 further on. The neighbours to the west,
/// south-west and south are all 2 behind, and the one to the south-east is level.
constexpr std::int32_t place_of(Cell cell) { return cell.x + cell.y; }

/// A value for each row of an animal, and for one more on either side.
template <class T>
class Rows {
 public:
  Rows(const Extent& extent, const T& empty)
      : values_(extent.source_size + (std::int64_t{extent.height} - extent.min_x) / 2 + 2, empty),
        origin_(reinterpret_cast<std::byte*>(&values_[extent.source_size])) {}
  Rows(const Rows&) = delete;
  Rows& operator=(const Rows&) = delete;

  /// That of row (y - x) / 2. Halving the size of T instead saves two instructions a cell.
  T* of(Cell cell) const {
    return reinterpret_cast<T*>(origin_ +
                                (std::ptrdiff_t{cell.y} - cell.x) * std::ptrdiff_t{sizeof(T) / 2});
  }

 private:
  static_assert(sizeof(T) % 2 == 0);
  std::vector<T> values_;
  std::byte* origin_;
};

}  // namespace animals
