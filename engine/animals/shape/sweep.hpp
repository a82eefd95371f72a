// Feeds cells to a pass, whether they come from a whole animal or from lanes as they fall.
//
// A *sweep* is a pass's memory of one animal. Before some cells it gives out a *cursor*, which is
// small enough for the registers, and after them it takes that back:
//
//     Cursor open(const Reach& reach, std::size_t cells);
//     void Cursor::add(FallenCell cell);
//     void close(const Cursor& cursor);
//     void clear();
//     void report(const Extent& extent, Findings& findings);
#pragma once

#include <algorithm>
#include <utility>

#include "animals/sampling/watcher.hpp"
#include "animals/shape/passes.hpp"
#include "animals/shape/window.hpp"

namespace animals {

/// A cell, by its layer and its row (rows.hpp).
struct FallenCell {
  std::int32_t y = 0;
  std::int32_t row = 0;
  // As in Landing. Only cells that come from lanes have these.
  std::int32_t south_west = -1;
  std::int32_t row_ahead = 0;

  [[nodiscard]] std::int32_t x() const { return y - 2 * row; }
  /// As place_of.
  [[nodiscard]] std::int32_t place() const { return 2 * (y - row); }
};

constexpr FallenCell fallen(Cell cell) {
  return {cell.y, static_cast<std::int32_t>((std::int64_t{cell.y} - cell.x) >> 1)};
}

inline FallenCell cell_at(const Landing& landing, std::size_t k, std::size_t lane) {
  return {landing.y[k][lane], landing.row[k][lane], landing.south_west[k][lane],
          landing.row_ahead[k][lane]};
}

constexpr Reach reach_of(const Extent& extent) {
  return {extent.min_x, extent.max_x,
          static_cast<std::int32_t>((std::int64_t{extent.height} - extent.min_x) / 2),
          extent.source_size};
}

/// Row 0 of a window that has all the rows within reach, and one more on either side.
template <class Row>
Row* cover_rows(Window<Row>& rows, const Reach& reach) {
  return rows.cover(-reach.source_size, reach.highest_row + 1);
}

template <class Sweep>
void feed(Sweep& sweep, Cells cells, const Reach& reach) {
  constexpr std::size_t stretch = 1024;
  for (std::size_t first = 0; first < cells.size(); first += stretch) {
    const Cells next = cells.subspan(first, std::min(stretch, cells.size() - first));
    auto cursor = sweep.open(reach, next.size());
#pragma GCC unroll 4
    for (const Cell cell : next) cursor.add(fallen(cell));
    sweep.close(cursor);
  }
}

template <class Sweep>
void feed_alone(Sweep& sweep, const Shower& shower) {
  const Landing& landing = shower.landing;
  const std::size_t steps = shower.steps;
  auto cursor = sweep.open(shower.reach(0), steps);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < steps; ++i) cursor.add(cell_at(landing, 0, i));
  sweep.close(cursor);
}

/// Feeds several lanes in one loop, from `lane` on. A cell often waits for what the one before it
/// has stored, and another lane fills the wait.
template <std::size_t... I, class Sweep>
void feed_lanes(PerLane<Sweep>& sweeps, const Shower& shower, std::size_t lane) {
  const Landing& landing = shower.landing;
  const std::size_t steps = shower.steps;
  std::array cursors{sweeps[lane + I].open(shower.reach(lane + I), steps)...};
#pragma GCC unroll 8
  for (std::size_t k = 0; k < steps; ++k) (cursors[I].add(cell_at(landing, k, lane + I)), ...);
  (sweeps[lane + I].close(cursors[I]), ...);
}

template <class Sweep>
class SweepInLanes final : public LanePass {
 public:
  void begin(std::size_t lanes) override {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      sweeps_[lane].clear();
      auto cursor = sweeps_[lane].open({}, 1);
      cursor.add({});
      sweeps_[lane].close(cursor);
    }
  }

  void see(const Shower& shower) override {
    if (shower.is_alone()) return feed_alone(sweeps_[0], shower);
    std::size_t lane = 0;
    for (; lane + 2 <= shower.lanes; lane += 2) feed_lanes<0, 1>(sweeps_, shower, lane);
    if (lane < shower.lanes) feed_lanes<0>(sweeps_, shower, lane);
  }

  void report(std::size_t lane, const Extent& extent, Findings& findings) override {
    sweeps_[lane].report(extent, findings);
  }

 private:
  PerLane<Sweep> sweeps_;
};

template <class Sweep>
std::unique_ptr<LanePass> in_lanes() {
  return std::make_unique<SweepInLanes<Sweep>>();
}

/// A sweep that has seen a whole animal.
template <class Sweep>
Sweep swept(const Extent& extent, Cells cells) {
  Sweep sweep;
  feed(sweep, cells, reach_of(extent));
  return sweep;
}

}  // namespace animals
