#include "animals/chains/time_series.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace animals {

void TimeSeries::clear() {
  count_ = 0;
  stride_ = 1;
  states_.clear();
  levels_.clear();
}

void TimeSeries::save(StateWriter& saved) const {
  saved.put(count_);
  saved.put(sum_);
  saved.put(stride_);
  saved.put_list(states_);
  saved.put(origin_);
  saved.put_list(levels_);
}

void TimeSeries::load(StateReader& saved) {
  saved.get(count_);
  saved.get(sum_);
  saved.get(stride_);
  saved.get_list(states_);
  saved.get(origin_);
  saved.get_list(levels_);
}

void TimeSeries::keep(double value) {
  if (count_ % stride_ != 0) return;
  states_.push_back(value);
  if (states_.size() <= max_states_) return;
  const std::size_t kept = states_.size() / thinning_factor;
  for (std::size_t i = 0; i < kept; ++i) states_[i] = states_[thinning_factor * (i + 1) - 1];
  states_.resize(kept);
  stride_ *= thinning_factor;
}

void TimeSeries::add_to_bins(double value) {
  if (count_ == 1) origin_ = value;
  double bin = value - origin_;
  const auto completed = static_cast<std::size_t>(std::countr_zero(count_)) + 1;
  for (std::size_t i = 0; i < completed; ++i) {
    if (i == levels_.size()) levels_.push_back({.first = bin});
    Level& level = levels_[i];
    const double previous = std::exchange(level.last, bin);
    level.sum += bin;
    level.squares += bin * bin;
    level.neighbour_products += previous * bin;
    bin = (previous + bin) / 2;
  }
}

std::vector<BinCovariances> TimeSeries::bin_covariances() const {
  const double mean = levels_.front().sum / static_cast<double>(count_);
  std::vector<BinCovariances> covariances;
  for (std::size_t i = 0; count_ >> i >= 2; ++i) {
    const Level& level = levels_[i];
    const auto bins = static_cast<double>(count_ >> i);
    const double sum_of_pairs = 2 * level.sum - level.first - level.last;
    covariances.push_back(
        {(level.squares - 2 * mean * level.sum) / bins + mean * mean,
         (level.neighbour_products - mean * sum_of_pairs) / (bins - 1) + mean * mean});
  }
  return covariances;
}

double TimeSeries::drift() const {
  if (count_ < 2) return 0;
  const std::uint64_t early = std::max<std::uint64_t>(std::bit_floor(count_ / 4), 1);
  const double early_mean = levels_[std::countr_zero(early)].first;
  const double later_sum = levels_.front().sum - early_mean * static_cast<double>(early);
  return later_sum / static_cast<double>(count_ - early) - early_mean;
}

}  // namespace animals
