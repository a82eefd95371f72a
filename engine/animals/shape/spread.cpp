#include "animals/shape/spread.hpp"

#include <algorithm>
#include <cstdlib>

#include "animals/shape/passes.hpp"

namespace animals {
namespace {

/// Of one coordinate, over some cells.
struct Powers {
  __int128_t first = 0;
  __int128_t second = 0;

  [[nodiscard]] double variance(std::int64_t count) const {
    // At most 10^9 times 4 10^27, which is below 2^122.
    return static_cast<double>(count * second - first * first) / static_cast<double>(count * count);
  }
};

/// Unsigned, so that the products are vectorised.
std::uint64_t square(std::int32_t value) {
  const std::uint64_t size = static_cast<std::uint32_t>(std::abs(value));
  return size * size;
}

/// How many squares of a coordinate 64 bits can sum.
std::size_t squares_that_fit(std::uint64_t largest) { return UINT64_MAX / (largest * largest + 1); }

std::uint64_t largest_coordinate(const Reach& reach) {
  return 2 * std::int64_t{reach.highest_row} + reach.max_x - reach.min_x;
}

struct Sums {
  Powers x;
  Powers y;
  std::int64_t count = 0;

  void add(Cells cells, std::uint64_t largest) {
    const std::size_t stretch = std::min(squares_that_fit(largest), cells.size());
    for (std::size_t first = 0; first < cells.size(); first += stretch) {
      std::array<std::int64_t, 2> firsts{};
      std::array<std::uint64_t, 2> seconds{};
      for (const Cell& cell : cells.subspan(first, std::min(stretch, cells.size() - first))) {
        firsts = {firsts[0] + cell.x, firsts[1] + cell.y};
        seconds = {seconds[0] + square(cell.x), seconds[1] + square(cell.y)};
      }
      x = {x.first + firsts[0], x.second + seconds[0]};
      y = {y.first + firsts[1], y.second + seconds[1]};
    }
    count += std::ssize(cells);
  }

  [[nodiscard]] Spread spread() const { return {x.variance(count), y.variance(count)}; }
};

/// This pass has no rows, so it takes the lanes as vectors.
class SpreadInLanes final : public LanePass {
 public:
  void begin(std::size_t lanes) override { std::fill_n(sums_.begin(), lanes, Sums{{}, {}, 1}); }

  void see(const Shower& shower) override {
    std::uint64_t largest = 0;
    for (std::size_t lane = 0; lane < shower.lanes; ++lane) {
      largest = std::max(largest, largest_coordinate(shower.reach(lane)));
      sums_[lane].count += static_cast<std::int64_t>(shower.steps);
    }
    const std::size_t stretch = std::min(squares_that_fit(largest), tile_steps);
    const Landing& at = shower.landing;
    for (std::size_t first = 0; first < shower.steps; first += stretch) {
      const std::size_t end = std::min(first + stretch, shower.steps);
      add(first, end, &Sums::y, [&](std::size_t k, std::size_t lane) { return at.y[k][lane]; });
      add(first, end, &Sums::x,
          [&](std::size_t k, std::size_t lane) { return at.y[k][lane] - 2 * at.row[k][lane]; });
    }
  }

  void see(Cells cells, const Reach& reach) override {
    sums_[0].add(cells, largest_coordinate(reach));
  }

  void report(std::size_t lane, const Extent& /*extent*/, Findings& findings) override {
    findings.spread = sums_[lane].spread();
  }

 private:
  template <class Coordinate>
  void add(std::size_t first, std::size_t end, Powers Sums::*powers, Coordinate coordinate) {
    PerLane<std::int64_t> firsts{};
    PerLane<std::uint64_t> seconds{};
    for (std::size_t k = first; k < end; ++k) {
#pragma GCC unroll 1  // left as a loop, it is vectorised
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        firsts[lane] += coordinate(k, lane);
        seconds[lane] += square(coordinate(k, lane));
      }
    }
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      (sums_[lane].*powers).first += firsts[lane];
      (sums_[lane].*powers).second += seconds[lane];
    }
  }

  PerLane<Sums> sums_;
};

}  // namespace

Spread spread_of(const Extent& extent, Cells cells) {
  Sums sums;
  sums.add(cells, std::max({-extent.min_x, extent.max_x, extent.height}));
  return sums.spread();
}

std::unique_ptr<LanePass> watch_spread() { return std::make_unique<SpreadInLanes>(); }

}  // namespace animals
