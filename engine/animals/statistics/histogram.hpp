// How often an integer takes each value, in bounded memory.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace animals {

/// Exact while there are at most `max_bins` different values. Beyond that, bins have the least
/// power-of-two width that keeps their number within it: a choice that the order of the values,
/// and of merges, does not affect.
class Histogram {
 public:
  static constexpr std::size_t max_bins = 1 << 16;

  struct Bin {
    std::int64_t value = 0;  ///< the least that it holds
    std::uint64_t count = 0;

    bool operator==(const Bin&) const = default;
  };

  void add(std::span<const double> integers);
  /// Adds bins of width 2^shift, in increasing order.
  void add(std::span<const Bin> bins, int shift);
  void merge(const Histogram& other) { add(other.bins_, other.shift_); }

  /// The bins that are not empty, in increasing order.
  [[nodiscard]] const std::vector<Bin>& bins() const { return bins_; }
  [[nodiscard]] int shift() const { return shift_; }

  bool operator==(const Histogram&) const = default;

 private:
  void append(Bin bin);
  void widen_to(int shift);

  std::vector<Bin> bins_;
  int shift_ = 0;
};

}  // namespace animals
