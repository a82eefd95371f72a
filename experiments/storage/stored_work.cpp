#include "storage/stored_work.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "base/errors.hpp"

namespace experiments {
namespace {

constexpr auto way_out = "Choose another output, or pass --overwrite to replace it.";

[[noreturn]] void refuse_changes(const Path& file, std::vector<std::string> lines) {
  constexpr std::size_t shown = 8;
  if (const std::size_t count = lines.size(); count > shown + 1) {
    lines.resize(shown);
    lines.push_back(fmt::format("and {} more", count - shown));
  }
  refuse(
      "{} holds the work of a different config:\n  {}\nA job may only gain samples, sizes or "
      "activities. {}",
      file.string(), fmt::join(lines, "\n  "), way_out);
}

/// A running job may remove its checkpoint at any moment, so there is no asking first.
void open_if_present(std::optional<Checkpoint>& checkpoint, const Path& path, int flags) {
  try {
    checkpoint.emplace(path, flags);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::no_such_file_or_directory) throw;
  }
}

}  // namespace

StoredWork::StoredWork(const Path& file, Plan wanted, const Shard& wanted_shard, bool overwrite,
                       int checkpoint_flags)
    : plan(std::move(wanted)), shard(wanted_shard) {
  const Path checkpoint_path = beside(file, checkpoint_suffix);
  try {
    if (!overwrite && std::filesystem::exists(file)) result.emplace(file);
    open_if_present(checkpoint, checkpoint_path, checkpoint_flags);
    if (checkpoint && !checkpoint->plan() && checkpoint->has_harvests()) {
      refuse("{} is damaged where it names its config", checkpoint_path.string());
    }
  } catch (const UsageError& error) {
    if (!overwrite) refuse("{}\n{}", error.what(), way_out);
    checkpoint.reset();
  }

  if (result) {
    if (auto lines = conflicts(result->plan(), result->shard()); !lines.empty())
      refuse_changes(file, lines);
    plan.seed = result->plan().seed;
  }
  if (checkpoint && checkpoint->plan()) {
    const auto lines = conflicts(*checkpoint->plan(), checkpoint->shard());
    if (lines.empty()) {
      plan.seed = checkpoint->plan()->seed;
    } else if (overwrite || is_published()) {
      checkpoint.reset();
    } else {
      refuse_changes(checkpoint_path, lines);
    }
  }
  take_stock();
}

StoredWork::StoredWork(const Path& file) {
  // In this order, a job that finishes meanwhile shows at least one of the two.
  open_if_present(checkpoint, beside(file, checkpoint_suffix), O_RDONLY);
  if (checkpoint && !checkpoint->plan()) checkpoint.reset();
  try {
    if (std::filesystem::exists(file)) result.emplace(file);
  } catch (const UsageError&) {
    if (!checkpoint) throw;
  }
  if (!checkpoint && !result)
    refuse("there is no result or readable checkpoint for {}", file.string());
  plan = checkpoint ? *checkpoint->plan() : result->plan();
  shard = checkpoint ? checkpoint->shard() : result->shard();
  if (result && !conflicts(result->plan(), result->shard()).empty())
    result.reset();  // being overwritten
  take_stock();
}

bool StoredWork::is_published() const {
  return result && differences(plan, result->plan()).empty();
}

std::vector<std::string> StoredWork::conflicts(const Plan& stored,
                                               const Shard& stored_shard) const {
  auto lines = differences(stored, plan);
  if (stored_shard.index != shard.index || stored_shard.count != shard.count) {
    lines.push_back(fmt::format("shard: was {}/{}, is now {}/{}", stored_shard.index,
                                stored_shard.count, shard.index, shard.count));
  }
  return lines;
}

void StoredWork::take_stock() {
  accounts = empty_accounts(plan);
  in_result.resize(accounts.size());
  if (result) {
    const auto places = plan.index();
    for (const EnsemblePlan& ensemble : result->plan().ensembles) {
      const std::size_t place = places.at(ensemble.path);
      accounts[place].tally = result->tally(ensemble.path);
      in_result[place] = accounts[place].samples();
      accounts[place].done.insert({0, in_result[place]});
    }
    runs = result->runs();
  }
  if (checkpoint) {
    checkpoint->replay(plan, accounts);
    for (const Run& run : checkpoint->runs()) record_run(runs, run);
  }
}

}  // namespace experiments
