#include "animals/statistics/histogram.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace animals {
namespace {

using Bin = Histogram::Bin;

std::vector<Bin> count_by_sorting(std::span<const double> integers) {
  std::vector<Bin> bins;
  bins.reserve(integers.size());
  for (const double value : integers) bins.push_back({static_cast<std::int64_t>(value), 1});
  std::ranges::sort(bins, {}, &Bin::value);
  return bins;
}

std::vector<Bin> count_in_array(std::span<const double> integers, double least, double most) {
  std::vector<std::uint64_t> times(static_cast<std::size_t>(most - least) + 1);
  for (const double value : integers) ++times[static_cast<std::int64_t>(value - least)];
  std::vector<Bin> bins;
  for (std::int64_t i = 0; i < std::ssize(times); ++i) {
    if (times[i] > 0) bins.push_back({static_cast<std::int64_t>(least) + i, times[i]});
  }
  return bins;
}

}  // namespace

void Histogram::add(std::span<const double> integers) {
  if (integers.empty()) return;
  double least = integers.front();
  double most = least;
  for (const double value : integers) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  const bool are_close = most - least < 8 * static_cast<double>(integers.size());
  add(are_close ? count_in_array(integers, least, most) : count_by_sorting(integers), 0);
}

void Histogram::add(std::span<const Bin> bins, int shift) {
  if (!std::ranges::is_sorted(bins, {}, &Bin::value))
    throw std::invalid_argument("the bins of a histogram are out of order");
  widen_to(shift);
  const std::size_t known = bins_.size();
  if (known == 0) bins_.reserve(bins.size());
  std::size_t at = 0;
  // A bin's place less its number. It stays the same while no value is missing, as soon few are.
  std::size_t offset = 0;
  for (const Bin& bin : bins) {
    const std::int64_t number = bin.value >> shift_;
    const std::int64_t value = number << shift_;
    const auto is_at = [&](std::size_t place) {
      return place < known && bins_[place].value == value;
    };
    if (const std::size_t guess = offset + number; is_at(guess)) {
      at = guess;
    } else {
      while (at < known && bins_[at].value < value) ++at;
      offset = at - number;
    }
    if (is_at(at)) {
      bins_[at].count += bin.count;
    } else {
      append({value, bin.count});
    }
  }
  std::ranges::inplace_merge(bins_, bins_.begin() + static_cast<std::ptrdiff_t>(known), {},
                             &Bin::value);
  while (bins_.size() > max_bins) widen_to(shift_ + 1);
}

void Histogram::append(Bin bin) {
  if (!bins_.empty() && bins_.back().value == bin.value) {
    bins_.back().count += bin.count;
  } else {
    bins_.push_back(bin);
  }
}

void Histogram::widen_to(int shift) {
  if (shift <= shift_) return;
  shift_ = shift;
  for (const Bin& bin : std::exchange(bins_, {})) append({bin.value >> shift << shift, bin.count});
}

}  // namespace animals
