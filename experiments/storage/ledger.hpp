// The one writer of an output. It counts each harvest once, keeps it safe in the checkpoint, and in
// the end turns it all into the result.
#pragma once

#include <map>

#include "storage/lock.hpp"
#include "storage/stored_work.hpp"

namespace experiments {

class Ledger {
 public:
  /// Locks `file`, and takes up whatever work it holds. Draws a seed if there is still none.
  Ledger(const Path& file, const Plan& plan, const Shard& shard, bool overwrite);

  [[nodiscard]] const StoredWork& work() const { return work_; }

  /// Starts or reopens the checkpoint. It must come before the calls below.
  void begin();
  void add(Harvest harvest);
  /// Once this returns, all that was added is on the disk.
  void save(const Run& run);
  /// Writes the result of a finished and saved job, and removes the checkpoint.
  void publish();
  /// Removes what a job killed just after publishing leaves behind.
  void tidy() const;
  void unlock() { lock_.release(); }

 private:
  void flush();

  Path checkpoint_path_;
  Lock lock_;
  StoredWork work_;
  std::map<std::size_t, Harvest> unsaved_;  // by ensemble
  std::size_t unsaved_bytes_ = 0;
};

}  // namespace experiments
