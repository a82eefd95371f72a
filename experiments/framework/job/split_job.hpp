// How far a job of several shards has come as a whole, and which of its shards are missing.
#pragma once

#include <map>
#include <vector>

#include "framework/job/stored_job.hpp"

namespace experiments {

class SplitJob {
 public:
  /// Starts with no shards, but takes this one's config, count and output for the job's.
  SplitJob(const Path& file, const StoredJob& shard);

  /// False, and adds nothing, if the shard is of another job.
  bool add(const Path& file, const StoredJob& shard);

  [[nodiscard]] const Path& output() const { return output_; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  /// The widest that any shard has.
  [[nodiscard]] const Plan& plan() const { return plan_; }
  /// The shards that were not added.
  [[nodiscard]] std::vector<std::uint64_t> missing() const;
  /// Those that were last run with fewer samples, sweeps or ensembles than another.
  [[nodiscard]] std::vector<std::uint64_t> outdated() const;
  /// True if the output already holds every sample, so that the shards are no longer needed.
  [[nodiscard]] bool is_merged() const;

 private:
  using Length = std::pair<SampleEnds, std::uint64_t>;
  static Length length_of(const Plan& plan) { return {plan.planned_samples(), plan.sweeps}; }

  Path output_;
  std::uint64_t count_;
  Plan plan_;
  std::map<std::uint64_t, Length> lengths_;  // by shard
};

}  // namespace experiments
