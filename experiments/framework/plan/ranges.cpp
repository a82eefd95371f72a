#include "framework/plan/ranges.hpp"

#include <algorithm>
#include <stdexcept>

namespace experiments {

std::uint64_t Ranges::insert(Range range) {
  if (range.count == 0) return 0;
  std::uint64_t first = range.first;
  std::uint64_t end = range.end();
  std::uint64_t known = 0;
  auto next = ends_.upper_bound(end);
  while (next != ends_.begin() && std::prev(next)->second >= first) {
    const auto touching = std::prev(next);
    first = std::min(first, touching->first);
    end = std::max(end, touching->second);
    known += touching->second - touching->first;
    ends_.erase(touching);
  }
  ends_.emplace_hint(next, first, end);
  return end - first - known;
}

bool Ranges::overlaps(Range range) const {
  const auto next = ends_.lower_bound(range.end());
  return range.count > 0 && next != ends_.begin() && std::prev(next)->second > range.first;
}

Range Ranges::first_gap(std::uint64_t limit) const {
  auto next = ends_.begin();
  std::uint64_t first = 0;
  if (next != ends_.end() && next->first == 0) first = (next++)->second;
  const std::uint64_t end = next == ends_.end() ? limit : std::min(limit, next->first);
  return {first, std::max(first, end) - first};
}

std::vector<Range> Ranges::list() const {
  std::vector<Range> ranges;
  ranges.reserve(ends_.size());
  for (const auto& [first, end] : ends_) ranges.push_back({first, end - first});
  return ranges;
}

RowIndex::RowIndex(std::span<const Range> ranges) {
  std::uint64_t row = 0;
  for (const Range range : ranges) {
    ranges_[row] = range;
    row += range.count;
  }
}

Range RowIndex::locate(Range rows) const {
  if (const auto after = ranges_.upper_bound(rows.first); after != ranges_.begin()) {
    const auto& [first_row, range] = *std::prev(after);
    if (const std::uint64_t skipped = rows.first - first_row; skipped < range.count)
      return {range.first + skipped, std::min(rows.count, range.count - skipped)};
  }
  throw std::out_of_range("a row stands for no sample");
}

}  // namespace experiments
