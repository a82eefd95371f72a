// The work of an unfinished job: records of its config, its runs, and its measured blocks.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "framework/checkpoint/record_file.hpp"
#include "framework/plan/changes.hpp"
#include "framework/storage/format.hpp"

namespace experiments {

inline constexpr std::string_view checkpoint_suffix = ".checkpoint";

class Checkpoint {
 public:
  /// Reads what the file holds. `flags` are those of open(2).
  Checkpoint(const Path& path, int flags);

  /// The last that was declared, if any, but with the observables in the order of the first. All
  /// the records have that order.
  [[nodiscard]] const std::optional<Plan>& plan() const { return plan_; }
  /// Its assignment lacks the ensembles of which the file says nothing.
  [[nodiscard]] const Shard& shard() const { return shard_; }
  /// Empty until a version that records assignments has worked on it.
  [[nodiscard]] const ShardAssignment& declared_assignment() const { return declared_assignment_; }
  [[nodiscard]] const std::vector<Run>& runs() const { return runs_; }
  [[nodiscard]] const Timings& timings() const { return timings_; }
  [[nodiscard]] const RecordFile::Damage& damage() const { return damage_; }
  [[nodiscard]] bool has_work() const {
    return !measured_blocks_.empty() || !saved_chains_.empty();
  }
  /// The samples that have been saved as unfinished chains, by the path of their ensemble.
  [[nodiscard]] const auto& saved_chains() const { return saved_chains_; }
  /// Likewise, those that `replay` left out because their chains have fewer sweeps.
  [[nodiscard]] const auto& shorter_chains() const { return shorter_chains_; }
  /// How many of the latest runs reached their time limit with nothing to save.
  [[nodiscard]] std::uint64_t stalled_runs() const { return stalled_runs_; }
  [[nodiscard]] const SampleEnds& sample_ends() const { return sample_ends_; }
  /// Warnings about blocks that cannot count.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// Adds every block that `totals` lack, unless `shard` is dealt other samples in its place.
  /// `plan` must extend the checkpoint's own.
  void replay(const Plan& plan, const Shard& shard, std::span<RunningTotal> totals);

  void declare(const Plan& plan, const Shard& shard);
  void append(const Plan& plan, const MeasuredBlock& measured);
  void append(const Run& run);
  /// They are the job's totals so far, and replace earlier ones.
  void append(const Timings& timings);
  /// Its state lies in the ChainStore. This lets a later run tell that it is lost.
  void note_saved_chain(const std::string& ensemble, std::uint64_t sample);
  void set_stalled_runs(std::uint64_t count);
  [[nodiscard]] RecordFile& records() { return records_; }

  /// Rows that were replayed or appended.
  [[nodiscard]] std::string rows(const Plan& plan, std::size_t ensemble, std::size_t scalar,
                                 Range range) const;

 private:
  /// Where some consecutive rows lie. A record's columns follow one another at its end.
  struct Piece {
    std::uint64_t count;
    std::uint64_t columns_offset;
    std::uint64_t column_length;
    std::uint64_t place;  // in each column
  };
  struct Entry {
    Range bytes;  // of the file
    std::string ensemble;
    std::uint64_t end;               // of its samples
    std::optional<Stripes> stripes;  // a shard's; none if they cannot be told
  };
  [[nodiscard]] MeasuredBlock read_block(const Entry& entry, std::size_t ensemble) const;
  /// Of the blocks that a release wrote.
  void infer_missing_stripes();
  void find_sample_ends();
  /// It has the order of the observables in the records.
  [[nodiscard]] const Plan& plan_of_records(const Plan& plan) const {
    return plan_ ? *plan_ : plan;
  }
  void index_rows(const MeasuredBlock& measured, std::uint64_t record_end);

  Path path_;
  RecordFile records_;
  RecordFile::Damage damage_;
  std::optional<Plan> plan_;
  Shard shard_;
  ShardAssignment declared_assignment_;
  std::vector<Run> runs_;
  std::vector<Run> runs_without_stripes_;
  Timings timings_;
  std::uint64_t stalled_runs_ = 0;
  SampleEnds sample_ends_;
  std::vector<std::string> warnings_;
  std::vector<Entry> measured_blocks_;
  std::map<std::string, std::set<std::uint64_t>> saved_chains_;
  std::map<std::string, std::vector<Range>> shorter_chains_;
  std::map<std::pair<std::size_t, std::uint64_t>, Piece> pieces_;  // by ensemble and first row
};

/// A running job may remove its checkpoint at any moment, so there is no asking first.
void open_if_present(std::optional<Checkpoint>& checkpoint, const Path& path, int flags);

}  // namespace experiments
