// Feeds cells to a pass, whether they come from a whole animal or from lanes as they fall.
//
// A *sweep* is a pass's memory of one animal. Before some cells it gives out a *cursor*, which is
// small enough for the registers, and after them it takes that back:
//
//     Cursor open(const Reach& reach, std::size_t cells);
//     void Cursor::add(FallenCell cell);
//     void close(const Cursor& cursor);
//     void clear();
//     void report(const Extent& extent, PassResults& results);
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

  [[nodiscard]] constexpr std::int32_t x() const { return y - 2 * row; }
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

/// For a sweep that says `is_brief`, and so does without `row_ahead`.
inline FallenCell brief_cell_at(const Landing& landing, std::size_t k, std::size_t lane,
                                std::int32_t origin) {
  const std::int32_t row = landing.row[k][lane];
  return {2 * row + (landing.slot[k][lane] - origin), row, landing.south_west[k][lane]};
}

/// As much of a cell as the sweep needs.
template <class Sweep>
FallenCell cell_for(const Landing& landing, std::size_t k, std::size_t lane, std::int32_t origin) {
  if constexpr (requires { Sweep::is_brief; }) return brief_cell_at(landing, k, lane, origin);
  return cell_at(landing, k, lane);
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
void feed_alone(Sweep& sweep, const CellBatch& batch) {
  const Landing& landing = batch.landing;
  const std::size_t steps = batch.steps;
  auto cursor = sweep.open(batch.reach(0), steps);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < steps; ++i) cursor.add(cell_for<Sweep>(landing, 0, i, 0));
  sweep.close(cursor);
}

/// Feeds several lanes in one loop, I times `gap` from `lane`. A cell often waits for what the one
/// before it has stored, and another lane fills the wait.
template <std::size_t... I, class Sweep>
void feed_lanes(PerLane<Sweep>& sweeps, const CellBatch& batch, std::size_t lane,
                std::size_t gap = 1) {
  const Landing& landing = batch.landing;
  const std::size_t steps = batch.steps;
  const std::array lanes{(lane + I * gap)...};
  const std::array origins{landing.origin[lanes[I]]...};
  std::array cursors{sweeps[lanes[I]].open(batch.reach(lanes[I]), steps)...};
#pragma GCC unroll 8
  for (std::size_t k = 0; k < steps; ++k)
    (cursors[I].add(cell_for<Sweep>(landing, k, lanes[I], origins[I])), ...);
  (sweeps[lanes[I]].close(cursors[I]), ...);
}

template <class Sweep>
void feed_all(PerLane<Sweep>& sweeps, const CellBatch& batch) {
  if (batch.is_alone()) return feed_alone(sweeps[0], batch);
  std::size_t lane = 0;
  for (; lane + 2 <= batch.lanes; lane += 2) feed_lanes<0, 1>(sweeps, batch, lane);
  if (lane < batch.lanes) feed_lanes<0>(sweeps, batch, lane);
}

/// Whether the kernels that stand in for a sweep can be used. A set has all of them or none.
inline bool fills_vectors(const CellBatch& batch) {
  return batch.lanes == lane_count && batch.kernels.count_pairs != nullptr;
}

/// Row 0 of each lane's window, for such a kernel. The windows seldom move, and checking all lanes
/// at once is faster than asking each.
template <class Row>
class RowOrigins {
 public:
  void clear() { highest_.fill(-1); }

  template <class WindowOf>
  const PerLane<Row*>& cover(const CellBatch& batch, WindowOf window_of) {
    std::int32_t room = 0;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      room |= (highest_[lane] - batch.landing.highest_row[lane]) |
              (new_sources_[lane] - batch.walkers.new_sources[lane]);
    }
    for (std::size_t lane = 0; room < 0 && lane < lane_count; ++lane) {
      Reach reach = batch.reach(lane);
      highest_[lane] = reach.highest_row += std::min(reach.highest_row / 4, 256);
      new_sources_[lane] = (reach.source_size += reach.source_size / 4) - 1;
      origins_[lane] = cover_rows(window_of(lane), reach);
    }
    return origins_;
  }

 private:
  PerLane<Row*> origins_{};
  // What they have room for.
  PerLane<std::int32_t> highest_{};
  PerLane<std::int32_t> new_sources_{};
};

/// As Watcher::begin.
template <class Sweep>
void begin_all(PerLane<Sweep>& sweeps, std::size_t lanes) {
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    sweeps[lane].clear();
    auto cursor = sweeps[lane].open({}, 1);
    cursor.add({});
    sweeps[lane].close(cursor);
  }
}

template <class Sweep>
class SweepInLanes final : public LanePass {
 public:
  void begin(std::size_t lanes) override { begin_all(sweeps_, lanes); }
  void see(const CellBatch& batch) override { feed_all(sweeps_, batch); }
  void report(std::size_t lane, const Extent& extent, PassResults& results) override {
    sweeps_[lane].report(extent, results);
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
