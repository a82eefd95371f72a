// Puts the work of several shards together, as one result.
#pragma once

#include <vector>

#include "framework/job/coverage_check.hpp"

namespace experiments {

class ResultBuilder {
 public:
  /// Locks `output`, and refuses it if it is one of the `sources`.
  ResultBuilder(Plan plan, const Path& output, std::span<const Path> sources);

  [[nodiscard]] const Path& target() const { return lock_.output(); }
  /// Refuses if the output exists.
  void expect_no_output() const;
  /// Refuses if it is the output of an unfinished job.
  void expect_no_checkpoint() const;

  /// All of the work must count towards the plan, and no shard may be added twice.
  void add(const Path& file, const StoredJob& work);
  /// Refuses unless no sample was added twice and, if `must_be_whole`, every one was added.
  void check_coverage(bool must_be_whole) const;
  [[nodiscard]] const std::vector<RunningTotal>& totals() const { return totals_; }

  /// What users have added to `earlier` is kept.
  void write(std::optional<ResultFile> earlier = {});

 private:
  void copy_rows(const StoredJob& work, std::size_t from, std::size_t to, Range own);

  Plan plan_;
  Lock lock_;
  // Rows pass through a scratch file, so that only one shard need be open at a time.
  Draft scratch_;
  Checkpoint spool_;
  std::vector<RunningTotal> totals_;
  std::vector<Run> runs_;
  CoverageCheck coverage_;
};

}  // namespace experiments
