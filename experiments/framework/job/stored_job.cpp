#include "framework/job/stored_job.hpp"

#include <fcntl.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"
#include "framework/job/choose_stripes.hpp"
#include "framework/plan/goals.hpp"
#include "framework/plan/read_plan.hpp"
#include "framework/plan/respelling.hpp"

namespace experiments {
namespace {

constexpr auto way_out = "Choose another output, or pass --overwrite to replace it.";

[[noreturn]] void refuse_changes(const Path& file, std::vector<std::string> lines,
                                 const Plan& stored, const Plan& wanted, bool is_seed_stated) {
  constexpr std::size_t shown = 8;
  if (const std::size_t count = lines.size(); count > shown + 1) {
    lines.resize(shown);
    lines.push_back(fmt::format("and {} more", count - shown));
  }
  std::string advice = fmt::format(
      "A job may gain ensembles, tighten its precision, reorder its lists, raise 'sweeps', and "
      "change 'samples' to any count that covers what is saved. {}",
      way_out);
  if (lines == wanted.plugins.differences_from(stored.plugins, wanted.accepts_changed_code)) {
    advice = way_out;
  } else if (stored.sampler == wanted.sampler && observables_differ(stored, wanted) &&
             (!is_seed_stated || wanted.seed == stored.seed)) {
    advice = fmt::format(
        "The animals themselves are not stored, but their seed makes them anew: --overwrite{} "
        "measures the same animals again, and then replaces the file. Or choose another output.",
        is_seed_stated ? "" : fmt::format(" --seed {}", stored.seed.value()));
  }
  refuse("{} holds the work of a different config:\n  {}\n{}", file.string(),
         fmt::join(lines, "\n  "), advice);
}

/// The user will mend the plug-in, and there is no sample for that to invalidate.
bool has_failed_at_once(const Checkpoint& checkpoint) {
  return !checkpoint.has_work() && !checkpoint.plan()->plugins.versions.empty();
}

/// By the chain that has come furthest. A sweep that is begun counts.
std::uint64_t sweeps_reached(const StoredJob& job) {
  std::uint64_t most = 0;
  for (std::size_t e = 0; e < job.totals.size(); ++e) {
    if (job.totals[e].samples() > 0) return job.plan.sweeps;
    const animals::ChainSchedule& schedule = job.plan.ensembles[e].chain.value().schedule;
    for (const auto& [sample, steps] : job.chains.value().steps_made(e)) {
      const std::uint64_t after_burn_in = steps - std::min(steps, schedule.burn_in);
      most = std::max(most, (after_burn_in + schedule.span - 1) / schedule.span);
    }
  }
  return most;
}

}  // namespace

StoredJob::StoredJob(const Path& file, Plan wanted, const Shard& wanted_shard, bool overwrite,
                     int checkpoint_flags)
    : plan(std::move(wanted)), shard(wanted_shard) {
  const Path checkpoint_path = beside(file, checkpoint_suffix);
  try {
    if (!overwrite && std::filesystem::exists(file)) result.emplace(file);
    open_if_present(checkpoint, checkpoint_path, checkpoint_flags);
    if (checkpoint && !checkpoint->plan() && checkpoint->has_work()) {
      refuse("{} is damaged where it names its config", checkpoint_path.string());
    }
  } catch (const HeldOpen&) {
    throw;
  } catch (const UsageError& error) {
    if (!overwrite) refuse("{}\n{}", error.what(), way_out);
    checkpoint.reset();
  }

  if (checkpoint && checkpoint->plan()) adopt_choices_of(*checkpoint->plan());
  if (result) adopt_choices_of(result->plan());
  const bool is_seed_stated = plan.seed.has_value();
  if (result) {
    if (result->is_partial()) {
      refuse("{} is a snapshot, which cannot be continued; the job's own output can.\n{}",
             file.string(), way_out);
    }
    if (auto lines = conflicts(result->plan(), result->held_samples().shard,
                               result->held_samples().sample_ends);
        !lines.empty())
      refuse_changes(file, lines, result->plan(), plan, is_seed_stated);
    plan.seed = result->plan().seed;
    plan.plugins.inherit(result->plan().plugins);
    plan.plugins.values = result->plan().plugins.values;
  }
  if (checkpoint && checkpoint->plan()) {
    const auto lines = conflicts_of_checkpoint(file);
    if (lines.empty()) {
      plan.seed = checkpoint->plan()->seed;
      if (checkpoint->has_work()) {
        plan.plugins.inherit(checkpoint->plan()->plugins);
        ValueRecord latest = checkpoint->plan()->plugins.values;
        if (latest.contradicts(plan.plugins.values)) {
          refuse(
              "{} is of a run that was to replace {}, and has other values of the plug-in; pass "
              "--overwrite to go on with it, or remove it",
              checkpoint_path.string(), file.string());
        }
        latest.inherit(plan.plugins.values);
        plan.plugins.values = latest;
      }
    } else if (overwrite || is_published() || has_failed_at_once(*checkpoint)) {
      checkpoint.reset();
    } else {
      refuse_changes(checkpoint_path, lines, *checkpoint->plan(), plan, is_seed_stated);
    }
  }
  if (!shard.model.empty()) shard.assignment = assignment_of_model(plan, shard);
  adopt_stored_assignment();
  shard.assignment.merge(assignment_of_siblings(plan, shard));
  add_up_saved_work();
  // Chains that have outlived their job are not to be trusted: its files may have been deleted to
  // make it run again.
  if (result || (checkpoint && checkpoint->plan()))
    std::ranges::copy(find_saved_chains(file), std::back_inserter(warnings));
}

StoredJob::StoredJob(const Path& file) {
  // In this order, a job that finishes meanwhile shows at least one of the two.
  open_if_present(checkpoint, beside(file, checkpoint_suffix), O_RDONLY);
  if (checkpoint && !checkpoint->plan()) checkpoint.reset();
  try {
    if (std::filesystem::exists(file)) result.emplace(file);
  } catch (const HeldOpen&) {
    throw;
  } catch (const UsageError&) {
    if (!checkpoint) throw;
  }
  if (!checkpoint && !result)
    refuse("there is no result or readable checkpoint for {}", file.string());
  plan = checkpoint ? *checkpoint->plan() : result->plan();
  shard = checkpoint ? checkpoint->shard() : result->shard();
  shard.assignment.clear();
  if (checkpoint && result &&
      (result->is_partial() || plan.plugins.values.contradicts(result->plan().plugins.values) ||
       !conflicts(result->plan(), result->held_samples().shard, result->held_samples().sample_ends)
            .empty()))
    result.reset();  // being overwritten
  adopt_stored_assignment();
  add_up_saved_work();
  find_saved_chains(file);  // with no warnings: a running job may be changing them
}

StoredJob::StoredJob(ResultFile file)
    : plan(file.plan()), shard(file.shard()), result(std::move(file)) {
  adopt_stored_assignment();
  add_up_saved_work();
}

bool StoredJob::is_published() const {
  return result && !result->is_partial() && plan.settings == result->plan().settings &&
         is_result_finished_;
}

bool StoredJob::changes_length() const {
  return checkpoint && checkpoint->plan() && checkpoint->plan()->sweeps != plan.sweeps;
}

void StoredJob::print_warnings() const {
  for (const std::string& warning : warnings) warn(warning);
}

std::string StoredJob::rows(std::size_t ensemble, std::size_t scalar, Range range) const {
  const std::uint64_t split = std::clamp(in_result[ensemble], range.first, range.end());
  std::string bytes;
  if (split > range.first) {
    const auto& stored = result.value().plan().scalars;
    const auto place = std::ranges::find(stored, plan.scalars[scalar].name, &Scalar::name);
    bytes = result->rows(plan.ensembles[ensemble].path, place - stored.begin(),
                         {range.first, split - range.first});
  }
  if (split < range.end())
    bytes += checkpoint.value().rows(plan, ensemble, scalar, {split, range.end() - split});
  return bytes;
}

std::vector<std::string> StoredJob::conflicts(const Plan& stored, const Shard& stored_shard,
                                              const SampleEnds& sample_ends) const {
  auto lines = differences(stored, plan);
  if (stored_shard.index != shard.index || stored_shard.count != shard.count) {
    lines.push_back(fmt::format("shard: was {}/{}, is now {}/{}", stored_shard.index,
                                stored_shard.count, shard.index, shard.count));
  }
  return lines.empty() ? surpluses(sample_ends, plan, stored_shard) : lines;
}

/// `sweeps` may be lowered again, as far as no chain has passed it.
std::vector<std::string> StoredJob::conflicts_of_checkpoint(const Path& file) const {
  Plan stored = checkpoint.value().plan().value();
  const bool is_lowered = plan.sweeps > 0 && plan.sweeps < stored.sweeps;
  if (is_lowered) stored.sweeps = plan.sweeps;
  auto lines = conflicts(stored, checkpoint->shard(), checkpoint->sample_ends());
  if (const std::uint64_t least = is_lowered ? sweeps_reached(StoredJob(file)) : 0;
      least > plan.sweeps) {
    lines.push_back(fmt::format("sweeps: is now {}, and must be at least {} to cover what is saved",
                                plan.sweeps, least));
  }
  return lines;
}

/// A job goes on as it began, though its labels are now rounded otherwise, or this program would
/// measure or keep other states.
void StoredJob::adopt_choices_of(const Plan& stored) {
  if (Plan respelled = with_labels_of(stored, plan); config_differences(stored, respelled).empty())
    plan = std::move(respelled);
  const bool is_alike =
      stored.measured_states == plan.measured_states && stored.max_states == plan.max_states;
  if (!is_alike && config_differences(stored, plan).empty()) plan = with_states_of(stored, plan);
}

/// An assignment that the checkpoint declares is the latest. One that was worked out from its
/// blocks gives way to the result's.
void StoredJob::adopt_stored_assignment() {
  if (checkpoint) stored_assignment = checkpoint->declared_assignment();
  if (result) stored_assignment.merge(ShardAssignment(result->held_samples().shard.assignment));
  if (checkpoint) stored_assignment.merge(ShardAssignment(checkpoint->shard().assignment));
  shard.assignment.merge(ShardAssignment(stored_assignment));
}

void StoredJob::add_up_saved_work() {
  complete_assignment(plan, shard);
  totals = empty_totals(plan);
  in_result.resize(totals.size());
  if (result) runs = result->runs();
  if (result && result->plan().sweeps == plan.sweeps) {
    const HeldSamples& held = result->held_samples();
    warnings = held.warnings;
    const auto places = plan.index();
    const Reordering reorder(result->plan(), plan);
    for (const auto& [name, samples] : held.sample_ends) {
      const std::size_t place = places.at(name);
      const EnsemblePlan& ensemble = plan.ensembles[place];
      if (!shard.agrees(held.shard.stripes_of(ensemble), shard.stripes_of(ensemble),
                        {0, samples}) ||
          samples > shard.samples_of(ensemble)) {
        warnings.push_back(other_assignment(result->path(), name));
        continue;
      }
      totals[place].accumulator = reorder(result->accumulator(name));
      in_result[place] = samples;
      totals[place].done.insert({0, samples});
    }
    is_result_finished_ = held.sample_ends.size() == totals.size() &&
                          warnings.size() == held.warnings.size() &&
                          is_finished(plan, shard, totals);
    adopt_timings(result->timings());
  }
  if (checkpoint) {
    checkpoint->replay(plan, shard, totals);
    std::ranges::copy(checkpoint->warnings(), std::back_inserter(warnings));
    for (const Run& run : checkpoint->runs()) record_run(runs, run);
    if (!changes_length()) adopt_timings(checkpoint->timings());
  }
}

std::vector<std::string> StoredJob::find_saved_chains(const Path& file) {
  if (!plan.has_chains() || is_published()) return {};
  std::vector<std::string> losses = chains.emplace(file, plan, shard).read();
  std::uint64_t lost_ends = 0;
  std::uint64_t lost_states = 0;
  for (std::size_t e = 0; e < totals.size(); ++e) {
    const EnsemblePlan& ensemble = plan.ensembles[e];
    RunningTotal& total = totals[e];
    Ranges held = total.done;
    for (const auto& [sample, steps] : chains->steps_made(e)) {
      if (!total.done.overlaps({sample, 1})) {
        total.under_way[sample] = ensemble.chain->share_after(steps);
        held.insert({sample, 1});
      } else if (plan.sweeps == 0) {
        chains->forget(e, {sample, 1});
      }
    }
    for (const Range range : shorter_chains(ensemble.path)) lost_ends += held.insert(range);
    if (!checkpoint || !checkpoint->saved_chains().contains(ensemble.path)) continue;
    for (const std::uint64_t sample : checkpoint->saved_chains().at(ensemble.path)) {
      if (sample < shard.samples_of(ensemble)) lost_states += held.insert({sample, 1});
    }
  }
  const std::string path = chains->path().string();
  if (lost_ends > 0) {
    losses.push_back(
        fmt::format("{} lacks the ends of {}, as after a merge; to reach {}, they will run again "
                    "from the start",
                    path, counted(lost_ends, "finished chain"), counted(plan.sweeps, "sweep")));
  }
  if (lost_states > 0) {
    losses.push_back(fmt::format("{} has lost {}, which will run again from the start", path,
                                 counted(lost_states, "unfinished chain")));
  }
  return losses;
}

/// The samples that were finished with fewer sweeps. The ranges may overlap.
std::vector<Range> StoredJob::shorter_chains(const std::string& ensemble) const {
  std::vector<Range> ranges;
  if (checkpoint && checkpoint->shorter_chains().contains(ensemble))
    ranges = checkpoint->shorter_chains().at(ensemble);
  if (result && result->plan().sweeps < plan.sweeps) {
    const SampleEnds& ends = result->held_samples().sample_ends;
    if (ends.contains(ensemble)) ranges.push_back({0, ends.at(ensemble)});
  }
  return ranges;
}

/// A result and a checkpoint both hold the job's totals, so the one with more samples is the later.
void StoredJob::adopt_timings(const Timings& timings) {
  for (std::size_t e = 0; e < totals.size(); ++e) {
    const auto stored = timings.find(plan.ensembles[e].path);
    if (stored != timings.end() && stored->second.samples > totals[e].timing.samples)
      totals[e].timing = stored->second;
  }
}

}  // namespace experiments
