// animals status
#include <iostream>
#include <memory>
#include <set>

#include "framework/base/format.hpp"
#include "framework/base/paths.hpp"
#include "framework/job/job_files.hpp"
#include "framework/job/split_job.hpp"
#include "framework/plan/catalogue.hpp"
#include "framework/terminal/reports.hpp"
#include "programs/commands.hpp"

namespace experiments {
namespace {

struct Status {
  std::optional<std::string> holder;  // asked first, since a job may finish meanwhile
  StoredJob work;
  JobProgress progress = progress_of(work.plan, work.shard, work.totals);

  explicit Status(const Path& job)
      : holder(Lock::holder(link_target(job))), work(link_target(job)) {
    work.print_warnings();
  }

  [[nodiscard]] std::string_view state() const {
    if (work.is_published()) return "finished";
    if (work.result && work.result->is_partial()) return "partial";
    return holder ? "running" : "stopped";
  }

  [[nodiscard]] std::string headline() const {
    if (state() == "finished") return "finished";
    if (state() == "partial")
      return fmt::format("partial: a snapshot at {:.1f}%", progress.percent());
    if (holder)
      return fmt::format("running ({}), {:.1f}% at the last checkpoint", *holder,
                         progress.percent());
    return fmt::format("stopped at {:.1f}%; the same run_experiment command will continue it",
                       progress.percent());
  }

  [[nodiscard]] std::string effort() const {
    double seconds = 0;
    for (const Run& run : work.runs) seconds += run.seconds;
    return fmt::format("{} in {} over {}", progress.samples_and_chains(), as_duration(seconds),
                       counted(work.runs.size(), "run"));
  }
};

/// All but the means.
void show_state(const Path& job, const Status& status) {
  const StoredJob& work = status.work;
  std::cout << fmt::format(
      "{}: {}\nseed {}{}, {}\n\n", job.string(), status.headline(), work.plan.seed.value(),
      work.shard.is_split ? ", shard " + work.shard.name() : "", status.effort());
  if (!work.is_published())
    std::cout << table_of_samples(work.plan, work.shard, work.totals) << '\n';
}

void show_one(const Path& job) {
  const Status status(job);
  const StoredJob& work = status.work;
  show_state(job, status);
  print_means(work.plan, work.totals);
  print_warnings_about(work.plan, work.totals);
  const auto output = output_of_shard(job);
  if (!output || work.shard.count == 1) return;
  std::vector<std::uint64_t> missing;
  for (std::uint64_t index = 0; index < work.shard.count; ++index) {
    if (!has_work(Shard{index, work.shard.count, true}.file_for(*output))) missing.push_back(index);
  }
  if (!missing.empty()) note("missing: " + name_shards(missing, work.shard.count));
  note("This is one shard. For the whole job: animals status " + shell_word(*output));
}

/// The states and the progress of several jobs, with the shards of each split job taken together.
class Overview {
 public:
  void add(const Path& job, const Status& status) {
    ++states_[status.state()];
    if (status.work.shard.count == 1) return total_.add(status.progress);
    auto split = splits_.begin();
    while (split != splits_.end() && !split->job.add(job, status.work)) ++split;
    if (split == splits_.end()) {
      split = splits_.insert(split, {SplitJob(job, status.work)});
      split->job.add(job, status.work);
    }
    split->shards[status.work.shard.index] = status.progress;
  }

  void add_unreadable(const Path& job) {
    ++states_["unreadable"];
    unreadable_.insert(job);
  }

  /// Refuses at the end if a job could not be read.
  void finish() {
    for (const Split& split : splits_) sum_up(split);
    std::uint64_t jobs = 0;
    std::string by_state;
    for (const auto& [state, count] : states_) {
      jobs += count;
      by_state += fmt::format(" {} {},", count, state);
    }
    std::cout << fmt::format("{}:{} {:.1f}% done\n", counted(jobs, "job"), by_state,
                             total_.cost > 0 ? total_.percent() : 0);
    if (!unreadable_.empty()) refuse("{} could not be read", counted(unreadable_.size(), "job"));
  }

 private:
  struct Split {
    SplitJob job;
    std::map<std::uint64_t, JobProgress> shards;  // by index
  };

  void sum_up(const Split& split) {
    const SplitJob& job = split.job;
    JobProgress whole;
    for (const auto& [index, progress] : split.shards) whole.add(progress);
    std::vector<std::uint64_t> missing = job.missing();
    const std::vector<std::uint64_t> outdated = job.outdated();
    if ((missing.empty() && outdated.empty()) || job.is_merged()) return total_.add(whole);

    whole.expected_cost = progress_of(job.plan(), {}, empty_totals(job.plan())).expected_cost;
    total_.add(whole);
    std::erase_if(missing, [&](std::uint64_t index) {
      return unreadable_.contains(Shard{index, job.count(), true}.file_for(job.output()));
    });
    const auto report = [&](const std::vector<std::uint64_t>& shards, std::string_view fault) {
      if (shards.empty()) return;
      std::cout << fmt::format("{}: {} {} {}, and the job is {:.1f}% done\n", job.output().string(),
                               name_shards(shards, job.count()), shards.size() > 1 ? "are" : "is",
                               fault, whole.percent());
    };
    report(missing, "missing");
    report(outdated, "not yet run with the latest config");
    if (!missing.empty()) states_["missing"] += missing.size();
  }

  std::map<std::string_view, std::uint64_t> states_;
  std::set<Path> unreadable_;
  std::vector<Split> splits_;
  JobProgress total_;
};

/// A pattern such as *.h5 finds only the shards that have finished, so the others are added.
std::vector<Path> with_all_shards(const std::vector<Path>& jobs) {
  std::vector<Path> all = jobs;
  std::set<Path> known(jobs.begin(), jobs.end());
  std::set<std::pair<Path, std::uint64_t>> searched;  // outputs, with their counts of shards
  for (const Path& job : jobs) {
    const auto output = output_of_shard(job);
    if (!output) continue;
    const std::uint64_t count = Shard::in_name(job, *output)->count;
    if (!searched.emplace(*output, count).second) continue;
    for (const Path& shard : shards_of(*output)) {
      const bool is_sibling = Shard::in_name(shard, *output)->count == count;
      if (is_sibling && known.insert(shard).second) all.push_back(shard);
    }
  }
  return all;
}

/// One that cannot be read does not hide the others.
void show_many(const std::vector<Path>& jobs, bool with_means) {
  Overview overview;
  std::set<std::string> explanations;
  for (const Path& job : with_all_shards(jobs)) {
    try {
      const Status status(job);
      const StoredJob& work = status.work;
      if (with_means) {
        show_state(job, status);
        std::cout << table_of_means(work.plan, work.totals) << std::endl;
        for (const std::string& sentence : explain_constants(work.plan))
          explanations.insert(sentence);
      } else {
        std::cout << fmt::format("{}: {} {:.1f}%, {}", job.string(), status.state(),
                                 status.progress.percent(), status.effort())
                  << std::endl;
      }
      print_warnings_about(work.plan, work.totals, job.string() + ": ");
      overview.add(job, status);
    } catch (const std::runtime_error& error) {
      note(fmt::format("error: {}", error.what()));
      overview.add_unreadable(job);
    }
  }
  for (const std::string& sentence : explanations) note(sentence);
  overview.finish();
}

}  // namespace

void add_status_command(CLI::App& app) {
  struct Request {
    std::vector<Path> files;
    bool with_means = false;
  };
  const auto request = std::make_shared<Request>();
  CLI::App& command = *app.add_subcommand(
      "status", "Show the progress, means and warnings of running, stopped or finished jobs");
  add_input_files(command, "files", "The jobs' outputs; one that was split stands for its shards",
                  request->files);
  command.add_flag("--means", request->with_means, "Show the tables of several jobs, as of one");
  command.callback([request] {
    const std::vector<Path> jobs = jobs_of(request->files);
    const bool is_one_job = jobs.size() == 1 && jobs.front() == job_of(request->files.front());
    is_one_job ? show_one(jobs.front()) : show_many(jobs, request->with_means);
  });
}

}  // namespace experiments
