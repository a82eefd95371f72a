#include "animals/sampling/plain_lane.hpp"

#include <algorithm>
#include <bit>

namespace animals {

Extent PlainLane::grow(const Kernels& kernels, Lattice lattice, const Route& route, Cell* cells,
                       const Heartbeat& heartbeat) {
  skyline_.begin();
  Extent extent{.max_x = -1};
  if (route.source.steps > 0) {
    extent.max_x = -2;
    follow(kernels, lattice, route.source, 2, extent, cells, heartbeat);
    extent.source_size = extent.max_x / 2 + 1;
    if (cells != nullptr) cells += route.source.steps;
  }
  follow(kernels, lattice, route.rest, 1, extent, cells, heartbeat);
  extent.height = skyline_.clear(0, extent.min_x, extent.max_x);
  skyline_.end();
  return extent;
}

void PlainLane::follow(const Kernels& kernels, Lattice lattice, const Meander& meander,
                       std::int32_t spacing, Extent& extent, Cell* cells,
                       const Heartbeat& heartbeat) {
  // On the square lattice a step 0 drops the same cell again, which changes nothing.
  const std::int32_t repeats_count = lattice == Lattice::triangular ? 1 : 0;
  const std::int32_t size = meander.steps;
  std::int64_t x = extent.max_x;
  std::int64_t min_x = extent.min_x;
  std::int64_t max_x = extent.max_x;
  std::int32_t row = 0;
  std::int64_t last_one = -3;  // far enough back that the first step is a new maximum
  BackwardReader reader(meander);
  BackwardReader::Page page;
  for (std::int32_t count = 0, pages = 0; count < size; ++pages) {
    heartbeat.every(1 << 10, pages);
    const auto words = reader.next(kernels, page);
    skyline_.cover(
        static_cast<std::int32_t>(std::max(-min_x, max_x) + 128 * std::ssize(words) + 1));
    std::int32_t* const tops = &skyline_.top(0, 0);
    for (std::size_t i = words.size(); i-- > 0; last_one -= 64) {
      for (std::uint64_t word = words[i]; word != 0 && count < size; word &= word - 1) {
        const std::int64_t one = std::countr_zero(word);
        const std::int64_t step = one - last_one - 2;
        last_one = one;
        x += step;
        if (x > max_x) [[unlikely]] {
          max_x += spacing;
          x = max_x;
        }
        min_x = std::min(min_x, x);
        // Arithmetic, because a branch on the step would be mispredicted every other cell.
        const std::int32_t is_new = static_cast<std::int32_t>(step != 0) | repeats_count;
        row += is_new + (static_cast<std::int32_t>(-step >> 63) & falls_clear);
        tops[2 * x] = row = std::max(row, tops[2 * x - 2]);
        count += is_new;
        const auto fibre = static_cast<std::int32_t>(x);
        if (cells != nullptr) cells[count - 1] = {fibre, 2 * row + fibre};
      }
    }
  }
  extent.min_x = static_cast<std::int32_t>(min_x);
  extent.max_x = static_cast<std::int32_t>(max_x);
}

}  // namespace animals
