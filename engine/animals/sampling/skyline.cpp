#include "animals/sampling/skyline.hpp"

#include <algorithm>
#include <limits>
#include <new>
#include <utility>

namespace animals {
namespace {

/// The row of the site just under layer 0, so that a source cell needs no special case.
constexpr std::int32_t ground(std::int32_t x) { return -1 - (x >> 1); }

}  // namespace

std::int32_t Skyline::clear(std::size_t lane, std::int32_t min_x, std::int32_t max_x) {
  std::int32_t highest = 0;
  // An even fibre and the next have the same ground. One that is empty is below every cell.
  std::int32_t* row = &top(lane, min_x & ~1);
  for (std::int32_t x = min_x & ~1; x <= max_x; x += 2, row += 4) {
    highest = std::max(highest, std::max(2 * row[0], 2 * row[2] + 1) + x);
    row[0] = row[2] = ground(x);
  }
  return highest + 1;
}

void Skyline::level() {
  for (std::size_t lane = 0; lane < lanes_; ++lane) {
    for (std::int32_t x = -window_ / 2; x < window_ / 2; ++x) top(lane, x) = ground(x);
  }
}

void Skyline::widen(std::int32_t reach) {
  // A whole number of memory pages and a sixteenth, so that the lanes use different cache sets.
  const std::int64_t window = (3 * std::int64_t{reach} / 512 + 1) * 512 + 32;
  const std::int64_t total = window * static_cast<std::int64_t>(lanes_);
  if (total > std::numeric_limits<std::int32_t>::max()) throw std::bad_alloc();  // 16 GiB
  const auto old_slots = std::exchange(slots_, std::vector<std::int32_t>(2 * total));
  const std::int32_t old_window = std::exchange(window_, static_cast<std::int32_t>(window));
  level();
  for (std::size_t lane = 0; lane < lanes_; ++lane) {
    std::copy_n(old_slots.data() + 2 * lane * old_window, 2 * old_window,
                slots() + 2 * std::ptrdiff_t{origin(lane) - old_window / 2});
  }
}

}  // namespace animals
