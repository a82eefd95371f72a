#include "framework/job/merge.hpp"

#include <fcntl.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "framework/base/errors.hpp"
#include "framework/job/result_builder.hpp"

namespace experiments {
namespace {

namespace fs = std::filesystem;
using Seeds = std::set<std::uint64_t>;

constexpr auto how_to_pool =
    "\nRuns with different seeds are not merged, but pooled when they are read. Merge the shards "
    "of each seed, if it has any, and then name all the results, as in\n"
    "  python -m directed_animals report a.h5 b.h5\n"
    "or da.Result([\"a.h5\", \"b.h5\"]) in Python.";

/// The shards of one job.
struct ShardGroup {
  Plan plan;
  std::uint64_t count = 0;
  std::map<std::uint64_t, Path> members;
  std::vector<Path> files;  // with any repeats

  [[nodiscard]] std::vector<std::string> differences_from(Plan other,
                                                          std::uint64_t other_count) const {
    other.accepts_changed_code = plan.accepts_changed_code;
    auto lines = differences(plan, other);
    if (lines.empty() && other.planned_samples() != plan.planned_samples())
      lines.emplace_back("it has other samples or sizes");
    if (other.sweeps != plan.sweeps && (is_part_of(plan, other) || is_part_of(other, plan))) {
      lines = {fmt::format("it has {} sweeps, not {}; run the shorter shards again", other.sweeps,
                           plan.sweeps)};
    }
    if (other_count != count)
      lines.push_back(fmt::format("it is one of {} shards, not of {}", other_count, count));
    return lines;
  }
};

std::string unfinished(const Path& file) {
  return fmt::format("unfinished: {} has only a checkpoint; run that shard again", file.string());
}

/// Adds a file to its group, or else says what is wrong with it.
void add_to_group(const Path& file, bool accepts_changed_code, std::vector<ShardGroup>& groups,
                  Seeds& seeds, std::vector<std::string>& faults) try {
  if (file.extension() == checkpoint_suffix ||
      (!fs::exists(file) && fs::exists(beside(file, checkpoint_suffix)))) {
    refuse("{}", unfinished(file.extension() == checkpoint_suffix ? Path(file).replace_extension()
                                                                  : file));
  }
  if (!fs::exists(file)) refuse("missing: there is no file {}", file.string());
  const ResultFile result(file);
  const Shard& shard = result.shard();
  seeds.insert(result.plan().seed.value());
  if (!shard.is_split) {
    refuse("foreign: {} is a {}, not a shard", file.string(),
           result.is_partial() ? "snapshot" : "whole result");
  }
  auto group = std::ranges::find_if(groups, [&](const ShardGroup& other) {
    return other.differences_from(result.plan(), shard.count).empty();
  });
  if (group == groups.end()) group = groups.insert(group, {result.plan(), shard.count});
  group->plan.accepts_changed_code = accepts_changed_code;
  group->plan.plugins.inherit(result.plan().plugins);
  group->files.push_back(file);
  if (const auto [first, is_new] = group->members.emplace(shard.index, file); !is_new) {
    refuse("repeated: {} and {} are both shard {}", first->second.string(), file.string(),
           shard.name());
  }
} catch (const UsageError& error) {
  faults.emplace_back(error.what());
}

/// The job that most of the files belong to, if they are exactly its shards.
ShardGroup whole_group(const std::vector<Path>& files, bool accepts_changed_code) {
  std::vector<ShardGroup> groups;
  std::vector<std::string> faults;
  Seeds seeds;
  for (const Path& file : files) add_to_group(file, accepts_changed_code, groups, seeds, faults);
  std::ranges::stable_sort(groups, std::greater{},
                           [](const ShardGroup& group) { return group.members.size(); });
  for (std::size_t i = 1; i < groups.size(); ++i) {
    const std::string why = groups[0].differences_from(groups[i].plan, groups[i].count).front();
    for (const Path& file : groups[i].files) {
      faults.push_back(fmt::format("foreign: {} differs from {} ({})", file.string(),
                                   groups[0].files[0].string(), why));
    }
  }
  if (!groups.empty()) {
    const ShardGroup& group = groups.front();
    std::vector<std::uint64_t> missing;
    for (std::uint64_t index = 0; index < group.count; ++index) {
      if (group.members.contains(index)) continue;
      missing.push_back(index);
      const Path expected = Shard{index, group.count, true}.file_for(group.files[0].parent_path() /
                                                                     group.plan.output.filename());
      if (fs::exists(beside(expected, checkpoint_suffix)) &&
          std::ranges::count(faults, unfinished(expected)) == 0)
        faults.push_back(unfinished(expected));
    }
    if (!missing.empty()) faults.push_back("missing: " + name_shards(missing, group.count));
  }
  if (!faults.empty() || groups.empty())
    refuse("cannot merge these shards:\n  {}{}", fmt::join(faults, "\n  "),
           seeds.size() > 1 ? how_to_pool : "");
  return groups.front();
}

/// The result in `file`, if `plan` gives every sample of it again.
ResultFile contained_result(const Path& file, const Plan& plan) {
  ResultFile result(file);
  if (const auto lines = omissions(result.plan(), plan); !lines.empty()) {
    refuse("{} holds work that the shards do not ({}); choose another output, or pass --overwrite",
           file.string(), lines.front());
  }
  return result;
}

/// True if the output has a checkpoint of this same job, which the merged result would not disturb.
bool has_checkpoint_of(const Path& output, const Plan& plan) {
  const Path path = beside(output, checkpoint_suffix);
  if (!fs::exists(path)) return false;
  const Checkpoint checkpoint(path, O_RDONLY);
  const std::optional<Plan>& stopped = checkpoint.plan();
  return stopped && checkpoint.shard().count == 1 &&
         (is_part_of(*stopped, plan) || is_part_of(plan, *stopped));
}

}  // namespace

void merge_shards(const std::vector<Path>& files, const Path& output, Replacing replacing,
                  bool accepts_changed_code) {
  const ShardGroup group = whole_group(files, accepts_changed_code);
  Plan plan = ResultFile(group.members.at(0)).plan();  // for an order that is not that of `files`
  plan.output = output;
  plan.accepts_changed_code = accepts_changed_code;
  plan.plugins.inherit(group.plan.plugins);
  ResultBuilder builder(plan, output, files);
  if (!has_checkpoint_of(builder.target(), plan)) builder.expect_no_checkpoint();
  if (replacing == Replacing::nothing) builder.expect_no_output();
  std::optional<ResultFile> earlier;
  if (replacing == Replacing::earlier_result && fs::exists(builder.target()))
    earlier.emplace(contained_result(builder.target(), plan));
  for (const auto& [index, file] : group.members) {
    const StoredJob shard{ResultFile(file)};
    if (!group.differences_from(shard.plan, shard.shard.count).empty())
      fail("{} changed while it was being merged; merge again", file.string());
    builder.add(file, shard);
  }
  builder.check_coverage(true);
  builder.write(std::move(earlier));
}

}  // namespace experiments
