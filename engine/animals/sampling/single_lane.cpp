#include "animals/sampling/single_lane.hpp"

#include <algorithm>
#include <utility>

namespace animals {
namespace {

/// Steps between two checks that the skyline is wide enough.
constexpr std::size_t steps_per_check = 8 * tile_steps;

/// As Kernels::drop, for lane 0 alone. `tops` points to the skyline's fibre 0.
template <bool WritesCells, bool IsWatched>
void drop_alone(const Tile& tile, Walkers& walkers, std::int32_t* __restrict tops) {
  const std::uint8_t* const positions = tile.positions[0];
  const std::size_t steps = tile.steps;
  Cell* __restrict const cells = tile.cells;
  Landing* __restrict const landing = tile.landing;
  std::int32_t x = walkers.x[0];
  std::int32_t row = walkers.row[0];
  std::int32_t min_x = walkers.min_x[0];
  std::int32_t max_x = walkers.max_x[0];
#pragma GCC unroll 4
  for (std::size_t k = 0; k < steps; ++k) {
    const std::int32_t step = static_cast<std::int8_t>(positions[k + 1] - positions[k]);
    x += step;
    if (x > max_x) [[unlikely]] {
      const std::int32_t is_source = std::cmp_less(k, walkers.source_steps[0]) ? 1 : 0;
      walkers.new_sources[0] += is_source;
      x = max_x += 1 + is_source;
    }
    min_x = std::min(min_x, x);
    // Arithmetic, because a branch on the step would be mispredicted every other cell.
    const std::int32_t on_previous = row + 1 + (-step >> 31 & falls_clear);
    std::int32_t* const top = tops + 2 * std::ptrdiff_t{x};
    const std::int32_t on_left = top[-2];
    *top = row = std::max(on_previous, on_left);
    if constexpr (WritesCells) cells[k] = {x, 2 * row + x};
    if constexpr (IsWatched) landing->record(k, 0, x, step, on_previous, on_left);
  }
  walkers.x[0] = x;
  walkers.row[0] = row;
  walkers.min_x[0] = min_x;
  walkers.max_x[0] = max_x;
  walkers.source_steps[0] -= static_cast<std::int32_t>(steps);
}

}  // namespace

std::optional<Extent> SingleLane::grow(const Kernels& kernels, const Ensemble& ensemble,
                                       const Route& route, Cell* cells, const Heartbeat& heartbeat,
                                       Watcher* watcher) {
  skyline_.begin();
  decoder_.open(route);
  skyline_.top(0, 0) = 0;
  if (cells != nullptr) cells[0] = {0, 0};
  if (watcher != nullptr) watcher->begin(1);
  const auto drop = watcher != nullptr ? drop_alone<false, true>
                    : cells != nullptr ? drop_alone<true, false>
                                       : drop_alone<false, false>;
  Walkers walkers;
  walkers.source_steps[0] = route.source.steps - 1;
  Landing landing;
  Tile tile{.landing = &landing};

  const std::size_t steps = ensemble.size - 1;
  for (std::size_t done = 0; done < steps; done += tile_steps) {
    if (done % steps_per_check == 0) {
      heartbeat.every(1 << 19, done);
      // A step widens an animal by two fibres at most.
      skyline_.cover(std::max(-walkers.min_x[0], walkers.max_x[0]) +
                     static_cast<std::int32_t>(2 * steps_per_check));
    }
    tile.positions[0] = decoder_.next_tile(kernels, ensemble.lattice);
    if (tile.positions[0] == nullptr) return std::nullopt;
    tile.steps = std::min(tile_steps, steps - done);
    if (cells != nullptr) tile.cells = cells + 1 + done;
    drop(tile, walkers, &skyline_.top(0, 0));
    if (watcher != nullptr) watcher->see({kernels, 1, tile.steps, landing, walkers});
  }

  const std::int32_t height = skyline_.clear(0, walkers.min_x[0], walkers.max_x[0]);
  skyline_.end();
  return Extent{walkers.min_x[0], walkers.max_x[0], height, walkers.new_sources[0] + 1};
}

}  // namespace animals
