// What has been measured so far. Accumulators add up exactly, in any order, which is what makes
// threads, ranks, shards, resuming and extending one and the same thing.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "animals/statistics/histogram.hpp"
#include "animals/statistics/moments.hpp"
#include "framework/plan/plan.hpp"
#include "framework/plan/ranges.hpp"

namespace experiments {

/// Like its measurements, it has only one of these.
struct ProfileSums {
  animals::BinMoments counts;
  std::vector<animals::Moments> values;  ///< by bin, without a count of their own

  void merge(const ProfileSums& other);
  [[nodiscard]] std::size_t size() const { return counts.bins.size() + values.size(); }
  /// A sample that does not reach the bin has 0 there.
  [[nodiscard]] animals::Estimate estimate(std::size_t bin, std::uint64_t samples) const;
  bool operator==(const ProfileSums&) const = default;
};

struct Accumulator {
  animals::Moments moments;
  std::vector<animals::Histogram> histograms;  ///< by scalar; for real ones, see goals.hpp
  std::vector<ProfileSums> profiles;
  animals::Moments stages;   ///< of the watched quantities; samples from version 1.0 have none
  std::uint64_t sweeps = 0;  ///< of each chain
  std::vector<animals::ChainSums> chains;  ///< by scalar, if there are sweeps

  static Accumulator empty(const Plan& plan, std::size_t ensemble);
  void merge(const Accumulator& other);
  bool operator==(const Accumulator&) const = default;
};

/// The bytes of one row of a scalar: an int32 or a float64, and then its states as float64s.
constexpr std::size_t row_size(const Scalar& scalar) {
  return scalar.type == animals::ValueType::integer ? 4 : 8 * (1 + scalar.states);
}

/// The seconds of one thread that some samples of an ensemble took, without the costs of starting.
struct Timing {
  double samples = 0;
  double seconds = 0;

  void add(const Timing& other) {
    samples += other.samples;
    seconds += other.seconds;
  }
};

/// By the path of the ensemble.
using Timings = std::map<std::string, Timing>;

/// A Markov chain that can go on: an unfinished one, or the end of one that may be made longer.
struct SavedChain {
  std::uint64_t sample = 0;  ///< in the shard's own numbering
  std::uint64_t steps = 0;   ///< that it has made
  std::string state;
};

/// The measurements of some samples of one ensemble.
struct MeasuredBlock {
  std::size_t ensemble = 0;
  std::vector<Range> ranges;
  Accumulator accumulator;
  std::vector<std::string> columns;  ///< the rows of each scalar, in the order of `ranges`, if kept
  // The rest is not stored with those.
  Timing whole;   ///< of all the work, in which a part of a chain is a part of a sample
  Timing timing;  ///< the same, without the first call of a plug-in
  std::vector<SavedChain> chains;
  Range left;  ///< the samples of the block that are not finished

  /// Adds more of the same ensemble.
  void append(const MeasuredBlock& other);
};

/// How far one ensemble has come.
struct RunningTotal {
  Ranges done;
  Accumulator accumulator;
  Timing timing;
  std::map<std::uint64_t, double> under_way;  ///< the share that is done of each unfinished chain

  [[nodiscard]] std::uint64_t samples() const { return accumulator.moments.count; }
  /// How many samples the chains under way come to.
  [[nodiscard]] double part_samples() const;
  /// Adds them, unless one is already counted.
  bool add(std::span<const Range> ranges, const Accumulator& more);
};

/// One total for each ensemble of the plan.
std::vector<RunningTotal> empty_totals(const Plan& plan);

}  // namespace experiments
