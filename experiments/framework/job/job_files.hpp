// From the names that users give to the jobs that they stand for. A job is known by its output.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "framework/plan/shard.hpp"

namespace experiments {

/// The output of the job to which a checkpoint, saved chains, a lock or a draft belong; any other
/// file as it is.
Path job_of(Path file);

/// True if there is a result or a checkpoint.
bool has_work(const Path& output);

/// Those that have their usual names, in order of their number.
std::vector<Path> shards_of(const Path& output);

/// The output that a shard with its usual name belongs to.
std::optional<Path> output_of_shard(const Path& file);

/// The jobs that `files` stand for, each once. A file is an output, or its checkpoint or lock. An
/// output stands for its shards if it has no work of its own, or is an earlier result that they
/// extend.
std::vector<Path> jobs_of(const std::vector<Path>& files);

/// What a job was last asked to do.
struct StoredPlan {
  Plan plan;
  Shard shard;
  bool is_snapshot = false;
};
/// From its checkpoint, or else from its result.
StoredPlan stored_plan(const Path& job);

/// Shards are extended one by one, so their configs may be of different ages.
Plan widest_plan(std::span<const Path> jobs, bool accepts_changed_code);

}  // namespace experiments
