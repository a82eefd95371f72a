#include "animals/shape/components.hpp"

#include <numeric>
#include <utility>

#include "animals/shape/rows.hpp"

namespace animals {
namespace {

/// Calls `visit` with each cell's label, which is the number of a source cell that it is joined to.
/// Returns, for each label, the one that stands for its component.
template <class Visit>
std::vector<std::int32_t> spread_labels(const Extent& extent, Cells cells, Visit visit) {
  std::vector<std::int32_t> leader(extent.source_size);  // a union-find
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
    visit(label);
  }
  for (std::int32_t label = 0; label < extent.source_size; ++label) leader[label] = find(label);
  return leader;
}

}  // namespace

void find_components(const Extent& extent, Cells cells, std::vector<std::int64_t>& sizes) {
  if (extent.source_size == 1) {
    sizes.assign(1, std::ssize(cells));
    return;
  }
  sizes.assign(extent.source_size, 0);
  // Labels come in long runs, which are counted in a register.
  std::int32_t current = 0;
  std::int64_t run = 0;
  const auto leaders = spread_labels(extent, cells, [&](std::int32_t label) {
    if (label != current) [[unlikely]]
      sizes[std::exchange(current, label)] += std::exchange(run, 0);
    ++run;
  });
  sizes[current] += run;
  for (std::int32_t label = 0; label < extent.source_size; ++label)
    sizes[leaders[label]] += std::exchange(sizes[label], 0);
  std::erase(sizes, 0);
}

std::vector<std::int32_t> label_components(const Extent& extent, Cells cells) {
  std::vector<std::int32_t> labels;
  labels.reserve(cells.size());
  const auto leaders =
      spread_labels(extent, cells, [&](std::int32_t label) { labels.push_back(label); });
  std::vector<std::int32_t> numbers(leaders.size(), -1);
  std::int32_t count = 0;
  for (const std::int32_t leader : leaders) {
    if (numbers[leader] < 0) numbers[leader] = count++;
  }
  for (std::int32_t& label : labels) label = numbers[leaders[label]];
  return labels;
}

}  // namespace animals
