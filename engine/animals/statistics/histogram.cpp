#include "animals/statistics/histogram.hpp"

#include <algorithm>
#include <utility>

namespace animals {

void Histogram::add(std::span<const double> integers) {
  if (integers.empty()) return;
  double least = integers.front();
  double most = least;
  for (const double value : integers) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  if (most - least > static_cast<double>(integers.size())) {
    for (const double value : integers) count(static_cast<std::int64_t>(value), 1);
    return;
  }
  // Small animals repeat few values many times, and a plain array counts those faster.
  std::vector<std::uint64_t> times(static_cast<std::size_t>(most - least) + 1);
  for (const double value : integers) ++times[static_cast<std::int64_t>(value - least)];
  for (std::int64_t i = 0; i < std::ssize(times); ++i) {
    if (times[i] > 0) count(static_cast<std::int64_t>(least) + i, times[i]);
  }
}

void Histogram::add(std::span<const Bin> bins, int shift) {
  widen_to(shift);
  for (const Bin& bin : bins) count(bin.value, bin.count);
}

void Histogram::merge(const Histogram& other) {
  widen_to(other.shift_);
  for (const auto& [key, times] : other.counts_) count(key << other.shift_, times);
}

std::vector<Histogram::Bin> Histogram::bins() const {
  std::vector<Bin> bins;
  bins.reserve(counts_.size());
  for (const auto& [key, times] : counts_) bins.push_back({key << shift_, times});
  std::ranges::sort(bins, {}, &Bin::value);
  return bins;
}

void Histogram::count(std::int64_t value, std::uint64_t times) {
  counts_[value >> shift_] += times;
  while (counts_.size() > max_bins) widen_to(shift_ + 1);
}

void Histogram::widen_to(int shift) {
  if (shift <= shift_) return;
  for (const auto& [key, times] : std::exchange(counts_, {}))
    counts_[key >> (shift - shift_)] += times;
  shift_ = shift;
}

}  // namespace animals
