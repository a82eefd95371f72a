#include "animals/sampling/single_lane.hpp"

#include <algorithm>

namespace animals {
namespace {

struct Walker {
  std::int32_t x = 0;
  std::int32_t row = 0;
  std::int32_t source_steps = 0;
  Reach reach;
};

/// As Kernels::drop. `tops` points to the skyline's fibre 0.
void drop_alone(const std::uint8_t* positions, std::span<Cell> cells, Walker& walker,
                std::int32_t* tops) {
  // Copies, which the compiler knows that the skyline does not overlap.
  std::ptrdiff_t x = walker.x;
  std::int32_t row = walker.row;
  Reach reach = walker.reach;
#pragma GCC unroll 2
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const auto step = static_cast<std::int8_t>(positions[k + 1] - positions[k]);
    x += step;
    if (x > reach.max_x) [[unlikely]] {
      const std::int32_t is_source = std::cmp_less(k, walker.source_steps) ? 1 : 0;
      reach.source_size += is_source;
      x = reach.max_x += 1 + is_source;
    } else if (x < reach.min_x) [[unlikely]] {
      reach.min_x = static_cast<std::int32_t>(x);
    }
    // Arithmetic, because a branch on the step would be mispredicted every other cell.
    row += 1 + (-step >> 31 & falls_clear);
    tops[2 * x] = row = std::max(row, tops[2 * x - 2]);
    reach.highest_row = std::max(reach.highest_row, row);
    cells[k] = {static_cast<std::int32_t>(x), 2 * row + static_cast<std::int32_t>(x)};
  }
  walker = {static_cast<std::int32_t>(x), row,
            walker.source_steps - static_cast<std::int32_t>(cells.size()), reach};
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
  Walker walker{.source_steps = route.source.steps - 1, .reach = {}};
  const Reach& reach = walker.reach;

  const std::size_t steps = ensemble.size - 1;
  for (std::size_t done = 0; done < steps; done += stretch) {
    heartbeat.every(1 << 19, done);
    // A step widens an animal by two fibres at most.
    skyline_.cover(std::max(-reach.min_x, reach.max_x) + static_cast<std::int32_t>(2 * stretch));
    const std::span next(cells != nullptr ? cells + 1 + done : unkept_.data(),
                         std::min(stretch, steps - done));
    for (std::size_t k = 0; k < next.size(); k += tile_steps) {
      const std::uint8_t* const positions = decoder_.next_tile(kernels, ensemble.lattice);
      if (positions == nullptr) return std::nullopt;
      drop_alone(positions, next.subspan(k, std::min(tile_steps, next.size() - k)), walker,
                 &skyline_.top(0, 0));
    }
    if (watcher != nullptr) watcher->see(next, reach);
  }

  const std::int32_t height = skyline_.clear(0, reach.min_x, reach.max_x);
  skyline_.end();
  return Extent{reach.min_x, reach.max_x, height, reach.source_size};
}

}  // namespace animals
