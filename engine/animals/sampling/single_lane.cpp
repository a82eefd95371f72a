#include "animals/sampling/single_lane.hpp"

#include <algorithm>
#include <utility>

namespace animals {
namespace {

/// As Kernels::drop, for lane 0 alone. `tops` points to the skyline's fibre 0, and `note` takes
/// each cell's number, its fibre, and the two rows of which it takes the higher.
template <class Note>
void drop_alone(const std::uint8_t* positions, std::size_t steps, Walkers& walkers,
                std::int32_t* tops, Note note) {
  std::array<std::int32_t, tile_steps> moves;
  std::array<std::int32_t, tile_steps> rises;
  for (std::size_t k = 0; k < tile_steps; ++k) {
    // NOLINTNEXTLINE(bugprone-signed-char-misuse): the sign is wanted
    moves[k] = static_cast<std::int8_t>(positions[k + 1] - positions[k]);
    rises[k] = moves[k] > 0 ? falls_clear : 1;
  }
  std::int32_t x = walkers.x[0];
  std::int32_t row = walkers.row[0];
  std::int32_t min_x = walkers.min_x[0];
  std::int32_t max_x = walkers.max_x[0];
#pragma GCC unroll 8
  for (std::size_t k = 0; k < steps; ++k) {
    x += moves[k];
    if (x > max_x) [[unlikely]] {
      const std::int32_t is_source = std::cmp_less(k, walkers.source_steps[0]) ? 1 : 0;
      walkers.new_sources[0] += is_source;
      max_x += 1 + is_source;
      x = max_x;
    }
    min_x = std::min(min_x, x);
    std::int32_t* const top = tops + 2 * std::ptrdiff_t{x};
    const std::int32_t on_previous = row + rises[k];
    const std::int32_t on_left = top[-2];
    row = std::max(on_previous, on_left);
    *top = row;
    note(k, x, on_previous, on_left);
  }
  walkers.x[0] = x;
  walkers.row[0] = row;
  walkers.min_x[0] = min_x;
  walkers.max_x[0] = max_x;
  walkers.source_steps[0] -= static_cast<std::int32_t>(steps);
}

/// Completes the landing of some cells, in vectors. Their slots and rows are there, and the table
/// `south_west` has the row of the fibre to the left. `before` is where the walk stood.
void finish_alone(Landing& landing, std::size_t count, bool is_brief, const Walkers& before) {
  const std::int32_t* const x = landing.slot[0];
  const std::int32_t* const row = landing.row[0];
  std::int32_t highest = landing.highest_row[0];
  for (std::size_t i = 0; i < count; ++i) {
    landing.south_west[0][i] = -static_cast<std::int32_t>(landing.south_west[0][i] == row[i]);
    highest = std::max(highest, row[i]);
  }
  landing.highest_row[0] = highest;
  for (std::size_t i = count; i % lane_count != 0; ++i) landing.record(0, i, 0, 0, 0, 0);
  if (is_brief) return;

  const auto finish = [&](std::size_t i, std::int32_t previous_x, std::int32_t previous_row) {
    landing.y[0][i] = 2 * row[i] + x[i];
    landing.row_ahead[0][i] = row[i] + (static_cast<std::int32_t>(x[i] < previous_x) &
                                        static_cast<std::int32_t>(row[i] == previous_row + 1));
  };
  finish(0, before.x[0], before.row[0]);
  for (std::size_t i = 1; i < count; ++i) finish(i, x[i - 1], row[i - 1]);
}

}  // namespace

template <class Note>
bool SingleLane::advance(const Kernels& kernels, Lattice lattice, std::size_t steps,
                         Walkers& walkers, Note note) {
  // A step widens an animal by two fibres at most.
  skyline_.cover(std::max(-walkers.min_x[0], walkers.max_x[0]) +
                 static_cast<std::int32_t>(2 * steps));
  for (std::size_t done = 0; done < steps; done += tile_steps) {
    const std::uint8_t* const positions = decoder_.next_tile(kernels, lattice);
    if (positions == nullptr) return false;
    drop_alone(positions, std::min(tile_steps, steps - done), walkers, &skyline_.top(0, 0),
               [=](std::size_t k, auto... values) { note(done + k, values...); });
  }
  return true;
}

std::optional<Extent> SingleLane::grow(const Kernels& kernels, const Ensemble& ensemble,
                                       const Route& route, Cell* cells, const Heartbeat& heartbeat,
                                       Watcher* watcher) {
  skyline_.begin();
  decoder_.open(route);
  skyline_.top(0, 0) = 0;
  if (cells != nullptr) cells[0] = {0, 0};
  if (watcher != nullptr) watcher->begin(1);
  Walkers walkers;
  walkers.source_steps[0] = route.source.steps - 1;
  Landing landing;

  const std::size_t steps = ensemble.size - 1;
  for (std::size_t done = 0; done < steps; done += Landing::capacity) {
    heartbeat.every(1 << 19, done);
    const std::size_t count = std::min(Landing::capacity, steps - done);
    const auto go = [&](auto note) {
      return advance(kernels, ensemble.lattice, count, walkers, note);
    };
    const auto to_landing = [&landing](std::size_t i, int x, int previous, int left) {
      landing.slot[0][i] = x;
      landing.row[0][i] = std::max(previous, left);
      landing.south_west[0][i] = left;
    };
    const auto to_cells = [=](std::size_t i, int x, int previous, int left) {
      cells[1 + done + i] = {x, 2 * std::max(previous, left) + x};
    };
    const Walkers before = walkers;
    const auto nowhere = [](auto... /*values*/) {};
    if (watcher == nullptr) {
      const bool has_advanced = cells != nullptr ? go(to_cells) : go(nowhere);
      if (!has_advanced) return std::nullopt;
      continue;
    }
    if (!go(to_landing)) return std::nullopt;
    finish_alone(landing, count, watcher->is_brief(), before);
    watcher->see({kernels, 1, count, landing, walkers});
  }

  const std::int32_t height = skyline_.clear(0, walkers.min_x[0], walkers.max_x[0]);
  skyline_.end();
  return Extent{walkers.min_x[0], walkers.max_x[0], height, walkers.new_sources[0] + 1};
}

}  // namespace animals
