#include "animals/shape/spread.hpp"

#include <algorithm>

#include "animals/shape/passes.hpp"

namespace animals {
namespace {

template <class Sum>
struct Powers {
  Sum first = 0;
  Sum second = 0;
};

double variance(const Powers<__int128_t>& sums, std::int64_t count) {
  // At most 10^9 times 4 10^27, which is below 2^122.
  return static_cast<double>(count * sums.second - sums.first * sums.first) /
         static_cast<double>(count * count);
}

class SpreadInLanes final : public LanePass {
 public:
  void begin(std::size_t /*lanes*/) override {
    sums_ = {};
    count_ = 1;
  }

  void see(const CellBatch& batch) override {
    std::uint64_t largest = 1;
    for (std::size_t lane = 0; lane < batch.lanes; ++lane) {
      const Reach reach = batch.reach(lane);
      largest = std::max(largest, 2 * std::uint64_t(reach.highest_row) + reach.max_x - reach.min_x);
    }
    const std::size_t stretch =  // that 64 bits can sum
        largest < 1 << 29 ? tile_steps : 1;
    const std::size_t lines =
        batch.is_alone() ? (batch.steps + lane_count - 1) / lane_count : batch.steps;
    for (std::size_t first = 0; first < lines; first += stretch)
      add(batch, first, std::min(first + stretch, lines));
    count_ += static_cast<std::int64_t>(batch.steps);
  }

  void report(std::size_t lane, const Extent& /*extent*/, PassResults& results) override {
    results.spread = {variance(sums_[lane][0], count_), variance(sums_[lane][1], count_)};
  }

 private:
  void add(const CellBatch& batch, std::size_t first, std::size_t end) {
    const auto part = batch.kernels.sum_powers(batch.landing, first, end);
    for (std::size_t lane = 0; lane < (batch.is_alone() ? lane_count : batch.lanes); ++lane) {
      auto& sums = sums_[batch.is_alone() ? 0 : lane];
      for (std::size_t axis = 0; axis < 2; ++axis) {
        sums[axis].first += part[axis].first[lane];
        sums[axis].second += part[axis].second[lane];
      }
    }
  }

  PerLane<std::array<Powers<__int128_t>, 2>> sums_;  // of x and of y
  std::int64_t count_ = 0;
};

}  // namespace

std::unique_ptr<LanePass> watch_spread() { return std::make_unique<SpreadInLanes>(); }

Spread spread_of(const Extent& extent, Cells cells) {
  const std::int64_t largest = std::max(extent.width(), extent.height);
  const std::size_t stretch = INT64_MAX / (largest * largest);  // that 64 bits can sum
  Powers<__int128_t> all_x;
  Powers<__int128_t> all_y;
  for (Cells left = cells; !left.empty(); left = left.subspan(std::min(stretch, left.size()))) {
    Powers<std::uint64_t> xs;
    Powers<std::uint64_t> ys;
    for (const Cell& cell : left.first(std::min(stretch, left.size()))) {
      // Unsigned, so that the products are vectorised.
      const std::uint64_t x = static_cast<std::uint32_t>(cell.x - extent.min_x);
      const std::uint64_t y = static_cast<std::uint32_t>(cell.y);
      xs = {xs.first + x, xs.second + x * x};
      ys = {ys.first + y, ys.second + y * y};
    }
    all_x = {all_x.first + xs.first, all_x.second + xs.second};
    all_y = {all_y.first + ys.first, all_y.second + ys.second};
  }
  return {variance(all_x, std::ssize(cells)), variance(all_y, std::ssize(cells))};
}

}  // namespace animals
