#include "framework/job/snapshot.hpp"

#include <algorithm>

#include "framework/job/job_files.hpp"
#include "framework/job/result_builder.hpp"

namespace experiments {
namespace {

/// Admits the shards of one job, each once.
class ShardSet {
 public:
  explicit ShardSet(const Plan& plan) : plan_(plan) {}

  void admit(const Path& job, const StoredJob& work) {
    if (work.result && work.result->is_partial())
      refuse("{} is itself a snapshot; name the job's own files", job.string());
    SampleEnds sample_ends;
    for (std::size_t e = 0; e < work.totals.size(); ++e)
      sample_ends[work.plan.ensembles[e].path] = work.totals[e].done.end();
    auto lines = differences(work.plan, plan_);
    if (lines.empty()) lines = surpluses(sample_ends, plan_, work.shard);
    if (members_.empty()) count_ = work.shard.count;
    if (work.shard.count != count_)
      lines.push_back(fmt::format("it is one of {} shards, not of {}", work.shard.count, count_));
    if (!lines.empty())
      refuse("{} is not of the same job as the other files ({})", job.string(), lines.front());
    if (const auto [first, is_new] = members_.emplace(work.shard.index, job); !is_new)
      refuse("{} and {} hold the same samples; name only one", first->second.string(),
             job.string());
  }

  void warn_of_absent_shards() const {
    std::vector<std::uint64_t> absent;
    for (std::uint64_t index = 0; index < count_; ++index) {
      if (!members_.contains(index)) absent.push_back(index);
    }
    if (!absent.empty()) warn("the snapshot has nothing from " + name_shards(absent, count_));
  }

 private:
  const Plan& plan_;
  std::uint64_t count_ = 0;
  std::map<std::uint64_t, Path> members_;
};

}  // namespace

std::vector<Path> take_snapshot(const std::vector<Path>& files, const Path& output, bool overwrite,
                                bool accepts_changed_code) {
  std::vector<Path> jobs = jobs_of(files);
  const Plan plan = widest_plan(jobs, accepts_changed_code);
  std::vector<Path> sources = jobs;
  sources.insert(sources.end(), files.begin(), files.end());
  ResultBuilder builder(plan, output, sources);
  builder.expect_no_checkpoint();
  if (!overwrite) builder.expect_no_output();

  ShardSet shards(plan);
  for (const Path& job : jobs) {
    const StoredJob work(link_target(job));
    if (work.plan.sweeps < plan.sweeps && is_part_of(work.plan, plan)) continue;  // not yet longer
    shards.admit(job, work);
    work.print_warnings();
    builder.add(job, work);
  }
  builder.check_coverage(false);
  if (std::ranges::none_of(builder.totals(), &RunningTotal::samples))
    refuse("{} has saved no samples yet", jobs.front().string());
  builder.write();
  shards.warn_of_absent_shards();
  return jobs;
}

}  // namespace experiments
