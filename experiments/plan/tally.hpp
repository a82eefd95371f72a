// What has been measured so far. Tallies add up exactly, in any order, which is what makes threads,
// ranks, shards, resuming and extending one and the same thing.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "animals/statistics/histogram.hpp"
#include "animals/statistics/moments.hpp"
#include "plan/plan.hpp"
#include "plan/shard.hpp"

namespace experiments {

struct Tally {
  animals::Moments moments;
  std::vector<animals::Histogram> histograms;  ///< by scalar; those of real ones stay empty
  std::vector<animals::BinMoments> profiles;
  animals::Moments stages;  ///< of the watched quantities; samples from version 1.0 have none

  static Tally empty(const Plan& plan, std::size_t ensemble);
  void merge(const Tally& other);
  bool operator==(const Tally&) const = default;
};

/// The bytes of one row of a scalar: an int32 or a float64.
constexpr std::size_t row_size(const Scalar& scalar) {
  return scalar.type == animals::ValueType::integer ? 4 : 8;
}

/// The measurements of some samples of one ensemble.
struct Harvest {
  std::size_t ensemble = 0;
  std::vector<Range> ranges;
  Tally tally;
  std::vector<std::string> columns;  ///< the rows of each scalar, in the order of `ranges`, if kept

  /// Adds more of the same ensemble.
  void append(const Harvest& other);
};

/// A set of sample indices.
class Ranges {
 public:
  void insert(Range range);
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

/// How far one ensemble has come.
struct Account {
  Ranges done;
  Tally tally;

  [[nodiscard]] std::uint64_t samples() const { return tally.moments.count; }
  /// Adds them, unless one is already counted.
  bool enter(std::span<const Range> ranges, const Tally& more);
};

/// One account for each ensemble of the plan.
std::vector<Account> empty_accounts(const Plan& plan);

/// How many samples the ensemble needs, as far as can be told now. It is finished when it has them.
///
/// With a precision, that is the next in a fixed series of counts, and the errors are looked at
/// only when every sample below one is in. So where it stops does not depend on who computed what.
std::uint64_t goal_of(const Plan& plan, const Shard& shard, std::size_t ensemble,
                      const Account& account);

/// A guess at the samples that it will have in the end, for showing progress.
std::uint64_t expected_samples(const Plan& plan, const Shard& shard, std::size_t ensemble,
                               const Account& account);

bool is_finished(const Plan& plan, const Shard& shard, std::span<const Account> accounts);

}  // namespace experiments
