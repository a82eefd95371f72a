// The top cell of every fibre of some growing animals, in windows that widen as needed.
//
// A cell is held as its *row*, (y - x) / 2. The walk goes left one fibre at a time, so the fibres
// to its right always descend, and dropping a cell on fibre x comes down to
//
//     row = max(row on fibre x - 1, row of the previous cell + 1),
//
// where the second term counts only if the walk has not just moved right.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace animals {

/// Added to the previous cell's row, this leaves it out of the maximum: rows differ by less.
inline constexpr std::int32_t falls_clear = -(1 << 30);

class Skyline {
 public:
  explicit Skyline(std::size_t lanes) : lanes_(lanes) { widen(0); }

  /// A slot is a pair of values. An even lane keeps its rows in the first, an odd one in the
  /// second.
  std::int32_t* slots() { return slots_.data(); }

  /// The slot of a lane's fibre 0.
  [[nodiscard]] std::int32_t origin(std::size_t lane) const {
    return static_cast<std::int32_t>(lane) * window_ + window_ / 2;
  }

  std::int32_t& top(std::size_t lane, std::int32_t x) {
    return slots_[2 * static_cast<std::size_t>(origin(lane) + x) + lane % 2];
  }

  /// Makes room in every lane for the fibres up to `reach` on either side. This may move them.
  void cover(std::int32_t reach) {
    if (reach >= window_ / 2) widen(reach);
  }

  /// Before growing animals. Removes any that an exception left half grown.
  void begin() {
    if (std::exchange(is_in_use_, true)) level();
  }
  /// Once all of them have been cleared.
  void end() { is_in_use_ = false; }

  /// Returns the number of layers of the animal on these fibres, and removes it.
  std::int32_t clear(std::size_t lane, std::int32_t min_x, std::int32_t max_x);

 private:
  void widen(std::int32_t reach);
  void level();

  std::size_t lanes_;
  std::int32_t window_ = 0;
  bool is_in_use_ = false;
  std::vector<std::int32_t> slots_;
};

}  // namespace animals
