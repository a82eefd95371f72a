#include "animals/shape/components.hpp"

#include <limits>
#include <numeric>
#include <utility>

#include "animals/shape/rows.hpp"

namespace animals {

void find_components(const Extent& extent, Cells cells, std::vector<std::int64_t>& sizes) {
  if (extent.source_size == 1) {
    sizes.assign(1, std::ssize(cells));
    return;
  }
  // A cell takes the label of a parent, and a union-find over the source cells joins the labels.
  std::vector<std::int32_t> leader(extent.source_size);
  std::iota(leader.begin(), leader.end(), 0);
  const auto find = [&](std::int32_t label) {
    while (leader[label] != label) label = leader[label] = leader[leader[label]];
    return label;
  };

  struct Last {
    std::int32_t x = std::numeric_limits<std::int32_t>::min();
    std::int32_t label = 0;
  };
  std::vector<Last> storage;
  Last* const rows = make_rows(storage, extent, {});
  // Each source cell finds its label on a parent imagined to its south-west.
  for (std::int32_t k = 0; k < extent.source_size; ++k) rows[-k] = {2 * k - 1, k};
  sizes.assign(extent.source_size, 0);
  for (const Cell cell : cells) {
    Last* const row = rows + row_of(cell);
    // Arithmetic, because a branch on each parent would be mispredicted half the time.
    std::int32_t label = row[-static_cast<int>(row->x != cell.x - 1)].label;
    const int has_south_east =
        static_cast<int>(row[-1].x == cell.x + 1) & static_cast<int>(cell.y > 0);
    if (((label ^ row[-1].label) & -has_south_east) != 0) [[unlikely]] {
      label = find(label);
      leader[find(row[-1].label)] = label;
    }
    *row = {cell.x, label};
    ++sizes[label];
  }

  for (std::int32_t k = 0; k < extent.source_size; ++k) {
    if (find(k) != k) sizes[find(k)] += std::exchange(sizes[k], 0);
  }
  std::erase(sizes, 0);
}

}  // namespace animals
