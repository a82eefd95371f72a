// Which samples a file of version 1.0 or 1.1 holds.
//
// Their shards do not say, and for some ensembles the two versions dealt differently. Each took the
// other's files for its own, so a shard that 1.1 continued, or a result that it merged, may be a
// mixture. What follows relies on no version having continued the work of a later one.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "framework/plan/accumulator.hpp"
#include "framework/storage/format.hpp"

namespace experiments {

/// Samples of one ensemble that were saved together.
struct Exhibit {
  std::vector<Range> ranges;  ///< in the shard's numbering
  Accumulator sums;
  /// The bytes of one scalar in one row, if rows are kept.
  std::function<std::string(std::size_t scalar, std::uint64_t row)> row;
};

struct Evidence {
  const Plan& plan;
  const EnsemblePlan& ensemble;
  std::span<const Run> runs;
  std::string version;            ///< that wrote a result; empty for a checkpoint
  std::vector<Exhibit> exhibits;  ///< the oldest first; a result has one
};

/// True if the two versions dealt this ensemble differently. Only then is evidence needed.
bool is_disputed(const Plan& plan, const EnsemblePlan& ensemble);

/// None for a mixture, and where only a long computation could tell.
std::optional<Stripes> find_stripes(const Evidence& evidence, const Shard& shard);

enum class Merging : std::uint8_t { unsuspected, suspect, wrong };
/// Whether a whole result was merged from shards that were taken for others.
Merging judge_merging(const Evidence& evidence);

/// The warning for work that `find_stripes` could not place.
std::string unplaced_work(const Path& file, const std::string& ensemble);
/// And for work that is not of the samples that its shard is now dealt.
std::string other_assignment(const Path& file, const std::string& ensemble);

}  // namespace experiments
