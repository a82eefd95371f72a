// Which samples have been taken.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "framework/plan/shard.hpp"

namespace experiments {

/// A set of sample indices.
class Ranges {
 public:
  /// Returns how many of its indices are new.
  std::uint64_t insert(Range range);
  [[nodiscard]] bool overlaps(Range range) const;
  /// The first indices that are missing below `limit`; none if its count is 0.
  [[nodiscard]] Range first_gap(std::uint64_t limit) const;
  /// In increasing order.
  [[nodiscard]] std::vector<Range> list() const;
  /// One past the largest.
  [[nodiscard]] std::uint64_t end() const { return ends_.empty() ? 0 : ends_.rbegin()->second; }

 private:
  std::map<std::uint64_t, std::uint64_t> ends_;  // by first index; no two touch
};

/// Which sample each row stands for, when the rows are those of some ranges, one after another.
class RowIndex {
 public:
  explicit RowIndex(std::span<const Range> ranges);
  /// The samples at the start of `rows`, as far as they are consecutive.
  [[nodiscard]] Range locate(Range rows) const;

 private:
  std::map<std::uint64_t, Range> ranges_;  // by first row
};

}  // namespace experiments
