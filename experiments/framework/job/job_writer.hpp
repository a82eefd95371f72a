// The one writer of an output. It counts each sample once, keeps it safe in the checkpoint, and in
// the end turns it all into the result.
#pragma once

#include <map>

#include "framework/job/earlier_result.hpp"
#include "framework/job/stored_job.hpp"

namespace experiments {

class JobWriter {
 public:
  /// Locks `file`, and takes up whatever work it holds. Draws a seed if there is still none.
  JobWriter(const Path& file, const Plan& plan, const Shard& shard, bool overwrite);

  [[nodiscard]] const StoredJob& job() const { return job_; }

  void set_values(ValueRecord values) { job_.plan.plugins.values = std::move(values); }
  /// Starts or reopens the checkpoint. It must come before the calls below.
  void begin();
  void add(MeasuredBlock measured);
  /// As ChainStore::load, for any job.
  std::vector<SavedChain> saved_chains(std::size_t ensemble, Range& samples);
  /// Puts the chains that were added on the disk, and drops their earlier states.
  void secure_chains();
  /// Puts back the job's folder, lock, checkpoint and earlier result, if something has removed or
  /// replaced them. Throws if saved work is lost.
  void check_files();
  /// Once this returns, all that was added is on the disk.
  void save(const Run& run);
  void set_stalled_runs(std::uint64_t count) { job_.checkpoint->set_stalled_runs(count); }
  /// Writes the result of a finished and saved job, and removes the checkpoint.
  void publish();
  /// Removes what a job killed just after publishing leaves behind.
  void remove_checkpoint() const;
  void unlock() { lock_.release(); }

 private:
  void add_chains(const MeasuredBlock& measured);
  void keep_checkpoint_in_place();
  void flush();

  Path checkpoint_path_;
  Lock lock_;
  StoredJob job_;
  bool overwrites_;
  std::optional<EarlierResult> earlier_;
  std::map<std::size_t, MeasuredBlock> unsaved_;  // by ensemble
  std::size_t unsaved_bytes_ = 0;
};

}  // namespace experiments
