// The proof that shards hold no sample twice and, if they are all there, leave none out.
//
// Shards with different numbers and the same stripes have no sample in common. So it is enough that
// each holds what the stripes of one of them would give it, and no sample need be listed.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "framework/job/stored_job.hpp"

namespace experiments {

class CoverageCheck {
 public:
  /// The shards must be of one job, and each added once.
  void add(const Path& file, const StoredJob& work);

  /// A line for each shard that does not fit with the others, with its cure. If `must_be_whole`,
  /// each must also have all of its share.
  [[nodiscard]] std::vector<std::string> misfits(bool must_be_whole) const;

 private:
  struct ShardFile {
    Path file;
    Shard shard;
  };
  /// One shard's work on one ensemble.
  struct Share {
    std::size_t file_number;
    std::optional<Stripes> stripes;  // none if its files do not decide them
    std::uint64_t end;
    std::uint64_t planned;  // for all the shards together
  };
  [[nodiscard]] bool fits(const Share& share, const Stripes& stripes, bool must_be_whole) const;

  std::vector<ShardFile> shards_;
  std::map<std::string, std::vector<Share>> shares_;  // by ensemble
};

}  // namespace experiments
