#include "framework/job/job_files.hpp"

#include <fcntl.h>

#include <algorithm>
#include <set>

#include "framework/job/stored_job.hpp"
#include "framework/storage/file_kind.hpp"

namespace experiments {
namespace {

/// The names of the outputs that have shards there.
std::set<Path> split_outputs_in(const Path& folder) {
  std::set<Path> names;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
    if (const auto output = output_of_shard(job_of(entry.path().filename()))) names.insert(*output);
  }
  return names;
}

/// Tells the user if the shards beside an output's own work hold anything that it lacks.
bool is_extended_by_shards(const Path& output, std::span<const Path> shards) try {
  const Plan own = stored_plan(output).plan;
  const Plan of_shards = widest_plan(shards, true);
  if (is_part_of(of_shards, own)) return false;
  const bool is_unfinished =
      std::filesystem::exists(beside(link_target(output), checkpoint_suffix));
  if (is_unfinished || !extends(of_shards, own)) {
    warn(fmt::format("{} also has shards with another config, such as {}; name them to see those",
                     output.string(), shards.front().string()));
    return false;
  }
  note(fmt::format("{} is an earlier result, so this is about the shards that extend it",
                   output.string()));
  return true;
} catch (const std::runtime_error& error) {
  warn(fmt::format("{} cannot be compared with its shards: {}", output.string(), error.what()));
  return false;
}

}  // namespace

Path job_of(Path file) {
  for (const std::string_view suffix :
       {checkpoint_suffix, chains_suffix, lock_suffix, draft_suffix}) {
    // An output may itself have such a name.
    if (file.extension() == suffix && (suffix == checkpoint_suffix || file.stem().has_extension()))
      return file.replace_extension();
  }
  return file;
}

bool has_work(const Path& output) {
  std::error_code absent;
  const Path target = link_target(output);
  return std::filesystem::exists(target, absent) ||
         std::filesystem::exists(beside(target, checkpoint_suffix), absent);
}

std::vector<Path> shards_of(const Path& output) {
  std::map<std::pair<std::uint64_t, std::uint64_t>, Path> found;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(
           std::filesystem::absolute(output).parent_path(), absent)) {
    const Path job = output.parent_path() / job_of(entry.path().filename());
    if (const auto shard = Shard::in_name(job, output); shard && has_work(job))
      found[{shard->count, shard->index}] = job;
  }
  std::vector<Path> shards;
  shards.reserve(found.size());
  for (const auto& [number, job] : found) shards.push_back(job);
  return shards;
}

std::optional<Path> output_of_shard(const Path& file) {
  const std::string name = file.filename();
  const std::size_t mark = name.rfind(".shard-");
  if (mark == std::string::npos) return std::nullopt;
  const std::size_t extension = std::min(name.find('.', mark + 1), name.size());
  const Path output = file.parent_path() / (name.substr(0, mark) + name.substr(extension));
  return Shard::in_name(file, output) ? std::optional(output) : std::nullopt;
}

std::vector<Path> jobs_of(const std::vector<Path>& files) {
  std::vector<Path> jobs;
  std::set<Path> seen;
  std::map<Path, std::set<Path>> split_outputs;  // by folder, so that each is listed once
  for (const Path& file : files) {
    const Path output = job_of(file);
    const Path folder = std::filesystem::absolute(output).parent_path();
    if (!split_outputs.contains(folder)) split_outputs[folder] = split_outputs_in(folder);
    std::vector<Path> parts;
    if (split_outputs[folder].contains(output.filename())) parts = shards_of(output);
    if (parts.empty() || (has_work(output) && !is_extended_by_shards(output, parts)))
      parts = {output};
    for (const Path& job : parts) {
      if (seen.insert(std::filesystem::absolute(job).lexically_normal()).second)
        jobs.push_back(job);
    }
  }
  return jobs;
}

StoredPlan stored_plan(const Path& job) {
  const Path file = link_target(job);
  // A checkpoint may have been copied to any name.
  const bool is_checkpoint = kind_of_file(file) == FileKind::checkpoint;
  std::optional<Checkpoint> checkpoint;
  open_if_present(checkpoint, is_checkpoint ? file : beside(file, checkpoint_suffix), O_RDONLY);
  if (checkpoint && checkpoint->plan()) return {*checkpoint->plan(), checkpoint->shard()};
  if (is_checkpoint || !std::filesystem::exists(file))
    refuse("there is no result or readable checkpoint for {}", file.string());
  const ResultFile result(file);
  return {result.plan(), result.shard(), result.is_partial()};
}

Plan widest_plan(std::span<const Path> jobs, bool accepts_changed_code) {
  std::optional<Plan> widest;
  for (const Path& job : jobs) {
    Plan plan = stored_plan(job).plan;
    plan.accepts_changed_code = accepts_changed_code;
    if (!widest || extends(plan, *widest)) widest = std::move(plan);
  }
  return widest.value();
}

}  // namespace experiments
