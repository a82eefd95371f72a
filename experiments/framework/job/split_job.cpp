#include "framework/job/split_job.hpp"

#include "framework/job/job_files.hpp"

namespace experiments {

SplitJob::SplitJob(const Path& file, const StoredJob& shard)
    : output_(output_of_shard(file).value_or(shard.plan.output)),
      count_(shard.shard.count),
      plan_(shard.plan) {}

bool SplitJob::add(const Path& file, const StoredJob& shard) {
  const auto in_full = [](const Path& path) {
    return std::filesystem::absolute(path).lexically_normal();
  };
  const Path output = output_of_shard(file).value_or(shard.plan.output);
  if (shard.shard.count != count_ || in_full(output) != in_full(output_)) return false;
  if (extends(shard.plan, plan_)) plan_ = shard.plan;
  if (!differences(shard.plan, plan_).empty()) return false;
  lengths_[shard.shard.index] = length_of(shard.plan);
  return true;
}

std::vector<std::uint64_t> SplitJob::missing() const {
  std::vector<std::uint64_t> indices;
  for (std::uint64_t index = 0; index < count_; ++index) {
    if (!lengths_.contains(index)) indices.push_back(index);
  }
  return indices;
}

std::vector<std::uint64_t> SplitJob::outdated() const {
  const Length widest = length_of(plan_);
  std::vector<std::uint64_t> indices;
  for (const auto& [index, planned] : lengths_) {
    if (planned != widest) indices.push_back(index);
  }
  return indices;
}

bool SplitJob::is_merged() const try {
  const ResultFile result(link_target(output_));
  return !result.is_partial() && result.shard().count == 1 && is_part_of(plan_, result.plan());
} catch (const UsageError&) {
  return false;
}

}  // namespace experiments
