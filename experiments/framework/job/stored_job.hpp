// Everything that the disk holds for one output: an earlier result, a checkpoint, saved chains.
#pragma once

#include <optional>
#include <vector>

#include "framework/checkpoint/chain_store.hpp"
#include "framework/checkpoint/checkpoint.hpp"
#include "framework/job/lock.hpp"
#include "framework/result/result_file.hpp"

namespace experiments {

/// Building one changes no file.
struct StoredJob {
  Plan plan;
  Shard shard;
  ShardAssignment stored_assignment;  ///< the part of the shard's assignment that its files decide
  std::optional<ResultFile> result;
  std::optional<Checkpoint> checkpoint;
  std::optional<ChainStore> chains;
  std::vector<RunningTotal> totals;
  std::vector<std::uint64_t> in_result;  ///< how many of each ensemble's first samples it has
  std::vector<Run> runs;
  std::vector<std::string> warnings;  ///< about saved work, most of which then does not count

  /// The work in `file` that counts towards `wanted`, which takes the stored seed if it has none.
  /// Other work is refused, with the differences shown, or else ignored if `overwrite` is set.
  /// `checkpoint_flags` are those of open(2).
  StoredJob(const Path& file, Plan wanted, const Shard& wanted_shard, bool overwrite,
            int checkpoint_flags);

  /// The job that `file` stands for, whether or not it is running.
  explicit StoredJob(const Path& file);

  /// The work in one result, whatever lies beside it.
  explicit StoredJob(ResultFile file);

  /// True if the result file already is what the plan asks for.
  [[nodiscard]] bool is_published() const;

  /// True if the checkpoint was last run with another number of sweeps.
  [[nodiscard]] bool changes_length() const;

  void print_warnings() const;

  /// The bytes of one scalar for some of the samples that are done.
  [[nodiscard]] std::string rows(std::size_t ensemble, std::size_t scalar, Range range) const;

 private:
  [[nodiscard]] std::vector<std::string> conflicts(const Plan& stored, const Shard& stored_shard,
                                                   const SampleEnds& sample_ends) const;
  [[nodiscard]] std::vector<std::string> conflicts_of_checkpoint(const Path& file) const;
  void adopt_choices_of(const Plan& stored);
  void adopt_stored_assignment();
  void add_up_saved_work();
  /// Returns warnings about those that are lost.
  std::vector<std::string> find_saved_chains(const Path& file);
  [[nodiscard]] std::vector<Range> shorter_chains(const std::string& ensemble) const;
  void adopt_timings(const Timings& timings);

  bool is_result_finished_ = false;
};

}  // namespace experiments
