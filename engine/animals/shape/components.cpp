#include "animals/shape/components.hpp"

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
    std::int32_t next = -1;  // the place after the row's last cell
    std::int32_t label = 0;
  };
  const Rows<Last> rows(extent, {});
  sizes.assign(extent.source_size, 0);
  for (const Cell& cell : cells) {
    Last* const row = rows.of(cell);
    const std::int32_t place = place_of(cell);
    std::int32_t label = row[-static_cast<int>(row->next != place)].label;
    if (cell.y == 0) [[unlikely]] {
      label = cell.x / 2;
    } else if (((label ^ row[-1].label) & -static_cast<int>(row[-1].next == place + 2)) != 0)
        [[unlikely]] {
      label = find(label);
      leader[find(row[-1].label)] = label;
    }
    *row = {place + 2, label};
    ++sizes[label];
  }

  for (std::int32_t k = 0; k < extent.source_size; ++k) {
    if (find(k) != k) sizes[find(k)] += std::exchange(sizes[k], 0);
  }
  std::erase(sizes, 0);
}

}  // namespace animals
