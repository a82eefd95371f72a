#include "animals/shape/spread.hpp"

#include <algorithm>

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

}  // namespace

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
