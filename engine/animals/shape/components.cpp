#include "animals/shape/components.hpp"

#include <utility>

#include "animals/shape/label_sets.hpp"
#include "animals/shape/rows.hpp"

namespace animals {
namespace {

/// Calls `visit` with each cell's label, which is the number of a source cell that it is joined to.
/// Returns the labels of each component.
template <class Visit>
LabelSets spread_labels(const Extent& extent, Cells cells, Visit visit) {
  LabelSets sets;
  while (sets.size() < extent.source_size) sets.add();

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
      label = sets.join(label, row[-1].label);
    }
    *row = {place + 2, label};
    visit(label);
  }
  return sets;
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
  LabelSets sets = spread_labels(extent, cells, [&](std::int32_t label) {
    if (label != current) [[unlikely]] {
      sizes[current] += run;
      current = label;
      run = 0;
    }
    ++run;
  });
  sizes[current] += run;
  sets.gather(sizes);
}

std::vector<std::int32_t> label_components(const Extent& extent, Cells cells) {
  std::vector<std::int32_t> labels;
  labels.reserve(cells.size());
  LabelSets sets =
      spread_labels(extent, cells, [&](std::int32_t label) { labels.push_back(label); });
  std::vector<std::int32_t> numbers(sets.size(), -1);
  std::int32_t count = 0;
  for (std::int32_t label = 0; label < sets.size(); ++label) {
    if (numbers[sets.leader(label)] < 0) numbers[sets.leader(label)] = count++;
  }
  for (std::int32_t& label : labels) label = numbers[sets.leader(label)];
  return labels;
}

}  // namespace animals
