#include <numeric>
#include <utility>

#include "animals/observables/bins.hpp"
#include "animals/observables/observable.hpp"

namespace animals::observables {
namespace {

/// Occupied boxes, band by band. Those of band b are columns[ends[b - 1]] to columns[ends[b] - 1].
struct Boxes {
  std::vector<std::uint32_t> columns;
  std::vector<std::uint32_t> ends;
};

/// The boxes of side 1, by a counting sort.
Boxes unit_boxes(const Extent& extent, Cells cells) {
  Boxes boxes{std::vector<std::uint32_t>(cells.size()), std::vector<std::uint32_t>(extent.height)};
  for (const Cell cell : cells) ++boxes.ends[cell.y];
  std::exclusive_scan(boxes.ends.begin(), boxes.ends.end(), boxes.ends.begin(), 0U);
  for (const Cell cell : cells) boxes.columns[boxes.ends[cell.y]++] = cell.x - extent.min_x;
  return boxes;
}

/// Doubles the side of the boxes, in place. Components are joined at every side above 1, so the
/// boxes fall in number geometrically, and all sides together take linear time.
void double_side(Boxes& boxes, std::size_t column_count) {
  std::vector<std::uint32_t> bands_seen(column_count);
  const std::size_t old_bands = boxes.ends.size();
  std::uint32_t band = 0;
  std::uint32_t read = 0;
  std::uint32_t kept = 0;
  for (; 2 * std::size_t{band} < old_bands; ++band) {
    const std::size_t upper_old_band = std::min(2 * std::size_t{band} + 1, old_bands - 1);
    for (const auto end = boxes.ends[upper_old_band]; read < end; ++read) {
      const std::uint32_t column = boxes.columns[read] / 2;
      boxes.columns[kept] = column;
      const bool is_new_in_band = bands_seen[column] != band + 1;
      bands_seen[column] = band + 1;
      kept += static_cast<std::uint32_t>(is_new_in_band);
    }
    boxes.ends[band] = kept;
  }
  boxes.columns.resize(kept);
  boxes.ends.resize(band);
}

void count_boxes(Anatomy& animal, std::vector<std::int64_t>& counts) {
  Boxes boxes = unit_boxes(animal.extent(), animal.cells());
  counts.push_back(std::ssize(boxes.columns));
  for (std::size_t scale = 1; scale < scale_count(animal.cells().size()); ++scale) {
    if (boxes.columns.size() > 1) double_side(boxes, (animal.extent().width() >> scale) + 1);
    counts.push_back(std::ssize(boxes.columns));
  }
}

}  // namespace

const Observable box_counts{
    .name = "box_counts",
    .meaning = "occupied square boxes, by their side",
    .scratch_per_cell = 5,
    .counts = count_boxes,
    .bin =
        [](std::int32_t /*size*/, std::size_t index) {
          return BinRange{std::int64_t{1} << index, std::int64_t{1} << index};
        },
};

}  // namespace animals::observables
