// Which samples a file of version 1.0 or 1.1 holds.
//
// Their shards do not say, and for some ensembles the two versions had different stripes. Each took
// the other's files for its own, so a shard that 1.1 continued, or a result that it merged, may be
// a mixture. What follows relies on no version having continued the work of a later one.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "framework/released/sample_verifier.hpp"
#include "framework/storage/format.hpp"

namespace experiments::released {

/// What one file has of one ensemble.
struct SavedWork {
  const Path& file;
  const Plan& plan;
  const EnsemblePlan& ensemble;
  std::span<const Run> runs;
  std::string version;  ///< that wrote a result; empty for a checkpoint
  /// The oldest first; a result has one. It is called only if the samples must be looked at.
  std::function<std::vector<SavedSamples>()> read_parts;
};

// These two add to `warnings` if the work is in doubt.

/// Of a shard. None for a mixture, and where only a long computation could tell.
std::optional<Stripes> infer_stripes(const SavedWork& work, const Shard& shard,
                                     std::vector<std::string>& warnings);

/// True if a whole result is shown to be merged from shards that were taken for others.
bool is_merged_wrongly(const SavedWork& work, std::vector<std::string>& warnings);

}  // namespace experiments::released
