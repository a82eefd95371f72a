// The saved Markov chains of a job: those under way and, with `sweeps`, the ends of finished ones.
// It is only a cache. A chain that it lacks runs again, and gives the same values.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "framework/checkpoint/record_file.hpp"
#include "framework/plan/accumulator.hpp"

namespace experiments {

inline constexpr std::string_view chains_suffix = ".chains";

class ChainStore {
 public:
  /// An empty store for this job, which needs its seed.
  ChainStore(const Path& output, const Plan& plan, Shard shard);

  /// Finds the job's chains in the file, if there is one. Returns warnings about what it holds that
  /// cannot be used.
  std::vector<std::string> read();

  [[nodiscard]] const Path& path() const { return path_; }
  /// The steps that each saved chain of an ensemble has made, by its sample.
  [[nodiscard]] std::map<std::uint64_t, std::uint64_t> steps_made(std::size_t ensemble) const;

  /// Drops from the file all that `read` has not found. It must come before the calls below.
  void begin();
  /// The saved chains among these samples. The range is shortened if they take too much memory.
  std::vector<SavedChain> load(std::size_t ensemble, Range& samples);
  /// In the place of the same chain's earlier state.
  void save(std::size_t ensemble, const SavedChain& chain);
  void forget(std::size_t ensemble, Range samples);
  /// Once this returns, all that was saved is on the disk.
  void sync();
  /// Writes the file anew, if over a third of it is outdated.
  void tidy();
  /// Leaves nothing outdated, and no file if there is no chain.
  void close();

 private:
  using Key = std::pair<std::size_t, std::uint64_t>;  // the ensemble and the sample
  struct Entry {
    Range bytes;  // of its record in the file
    std::uint64_t steps = 0;
  };

  /// True if the record is of a chain of this job.
  bool admit(std::string_view record, std::uint64_t end);
  [[nodiscard]] std::uint64_t index_of(const Key& key) const;
  void enter(const Key& key, const Entry& entry);
  std::uint64_t append(std::string_view record);
  void keep_in_place();
  void remove();
  void rewrite();

  Path path_;
  Path output_;
  Plan plan_;
  Shard shard_;
  std::map<std::string, std::size_t> places_;
  std::string fingerprint_;
  std::unique_ptr<RecordFile> records_;
  std::map<Key, Entry> entries_;
  std::uint64_t live_bytes_ = 0;
  std::uint64_t outdated_bytes_ = 0;
  bool is_synced_ = true;
};

}  // namespace experiments
