// The values of one scalar along one chain, in memory that hardly grows with their number.
//
// Nothing here depends on how long the chain is going to be. So a finished chain is exactly the
// start of a longer one.
#pragma once

#include <cstdint>
#include <vector>

#include "animals/chains/saved_state.hpp"

namespace animals {

/// It is odd, because many chains flip something at every step. Even strides would miss that.
inline constexpr std::uint64_t thinning_factor = 3;

/// The least power of that at which every so many of `count` values are at most `max_states`.
constexpr std::uint64_t thinning_stride(std::uint64_t count, std::uint64_t max_states) {
  std::uint64_t stride = 1;
  while (max_states > 0 && count / stride > max_states) stride *= thinning_factor;
  return stride;
}

/// Of the means over bins of one length, about the mean of the whole chain.
struct BinCovariances {
  double variance = 0;
  double of_neighbours = 0;
};

class TimeSeries {
 public:
  /// It keeps up to `max_states` evenly spaced values. The last three methods need `is_binned`.
  TimeSeries(std::uint64_t max_states, bool is_binned)
      : max_states_(max_states), is_binned_(is_binned) {}

  void add(double value) {
    sum_ = count_ == 0 ? value : sum_ + value;
    ++count_;
    if (max_states_ > 0) keep(value);
    if (is_binned_) add_to_bins(value);
  }
  void clear();

  void save(StateWriter& saved) const;
  void load(StateReader& saved);

  [[nodiscard]] double mean() const { return sum_ / static_cast<double>(count_); }
  /// The last value of each whole `thinning_stride`.
  [[nodiscard]] const std::vector<double>& states() const { return states_; }

  [[nodiscard]] bool is_constant() const { return levels_.front().squares == 0; }
  /// For bins of 1, 2, 4, ... values, as long as there are two of them.
  [[nodiscard]] std::vector<BinCovariances> bin_covariances() const;
  /// How far the mean of the later values is above that of the first eighth to quarter of them.
  [[nodiscard]] double drift() const;

 private:
  /// Sums over the means of the whole bins of one length. They count from the chain's first value,
  /// so that a large mean does not swamp a small variance.
  struct Level {
    double first = 0;
    double last = 0;
    double sum = 0;
    double squares = 0;
    double neighbour_products = 0;
  };

  void keep(double value);
  void add_to_bins(double value);

  std::uint64_t max_states_;
  bool is_binned_;
  std::uint64_t count_ = 0;
  double sum_ = 0;
  std::uint64_t stride_ = 1;
  std::vector<double> states_;
  double origin_ = 0;
  std::vector<Level> levels_;
};

}  // namespace animals
