#include "runner/leader.hpp"

#include <tbb/global_control.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "base/format.hpp"
#include "base/version.hpp"
#include "config/text.hpp"
#include "plan/instruction_set.hpp"
#include "runner/dry_run.hpp"
#include "runner/progress.hpp"
#include "runner/signals.hpp"
#include "runner/team.hpp"
#include "storage/ledger.hpp"

namespace experiments {
namespace {

// After a signal.
constexpr std::chrono::seconds time_to_save{30};
constexpr double seconds_for_samples_in_hand = 5;

Plan plan_for(const RunOptions& options) {
  const std::string name = options.config == "-" ? "stdin" : options.config;
  Plan plan =
      read_plan(read_bytes(options.config, "config", max_config_bytes), name, options.overrides);
  if (options.shard.is_split && !plan.seed) {
    refuse("shards must share a stated seed; add 'seed' to {}, or pass --seed", name);
  }
  if (options.shard.count > 1 && plan.has_precision()) {
    refuse(
        "'precision' needs all the samples of a size in one job, so it cannot go with --shard; use "
        "MPI, or remove it");
  }
  const Path file = options.shard.file_for(plan.output);
  check_output(file);
  if (std::error_code absent; std::filesystem::equivalent(file, options.config, absent)) {
    refuse("the output {} is the config itself; choose another", file.string());
  }
  return plan;
}

class Leader {
 public:
  Leader(const RunOptions& options, Cluster& cluster)
      : options_(options), cluster_(cluster), team_(options, cluster) {}

  int run() {
    const Plan wanted = plan_for(options_);
    const int threads = choose_threads(options_, wanted, cluster_);
    if (options_.dry_run) {
      std::cout << describe_run(options_, wanted, threads, cluster_.size());
      return exit_status::done;
    }
    file_ = options_.shard.file_for(wanted.output);
    if (options_.prints_events)
      std::cout << R"({"output": )" << json_text(file_.string()) << '}' << std::endl;
    ledger_.emplace(prepare_output(file_), wanted, options_.shard, options_.overwrite);
    if (work().is_published()) {
      ledger_->tidy();
      note(fmt::format("{} is already complete; nothing to do", file_.string()));
    } else {
      team_.start(work().plan, threads);
      ledger_->begin();
      has_begun_ = true;
      announce(wanted.seed.has_value());
      allow_for_stopping(time_to_save);
      if (const auto reason = compute()) return report_stop(*reason);
      const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, threads);
      ledger_->publish();
      say(fmt::format("wrote {} after {}", file_.string(),
                      as_duration(options_.since_start.seconds())));
    }
    if (!options_.quiet && !options_.prints_events)
      std::cout << table_of_means(work().plan, work().accounts);
    review_results(work().plan, work().accounts);
    return exit_status::done;
  }

  /// Saves what can be saved after a failure.
  void rescue() {
    if (!has_begun_) return;
    try {
      save();
    } catch (const std::exception&) {
      // The failure was most likely the disk's, and has been reported.
    }
    note(fmt::format("the work saved so far is intact in {}{}; the same command will continue it",
                     file_.string(), checkpoint_suffix));
  }

 private:
  [[nodiscard]] const StoredWork& work() const { return ledger_->work(); }
  [[nodiscard]] Standing standing() const {
    return standing_of(work().plan, work().shard, work().accounts);
  }

  void say(std::string_view line) const {
    if (!options_.quiet) note(line);
  }

  void announce(bool is_seed_stated) const {
    const std::uint64_t seed = work().plan.seed.value();
    if (!is_seed_stated)
      note(fmt::format("seed: {} (drawn from the system, and stored in the result)", seed));
    say(fmt::format("{}: {}, seed {}, {}{}", file_.string(),
                    counted(work().accounts.size(), "ensemble"), seed,
                    counted(team_.threads(), "thread"),
                    cluster_.size() > 1 ? fmt::format(" on {} ranks", cluster_.size()) : ""));
    if (const Standing now = standing(); now.samples > 0) {
      say(fmt::format("{} from {} ({:.1f}%)", work().result ? "extending" : "resuming",
                      counted(static_cast<std::uint64_t>(now.samples), "sample"), now.percent()));
    }
  }

  /// Returns why it stopped early, if it did. Either way, everything is saved.
  std::optional<std::string> compute() {
    Scheduler scheduler(work().plan, work().shard, work().accounts, team_.threads());
    const Team::Sink enter = [&](Harvest harvest) {
      const std::size_t ensemble = harvest.ensemble;
      ledger_->add(std::move(harvest));
      scheduler.update(ensemble);
    };
    Progress progress(standing(), work().plan.work_unit, options_.prints_events);
    Stopwatch since_saved;
    std::optional<std::string> reason;
    while (!scheduler.is_finished() && !(reason = reason_to_stop())) {
      team_.deal(scheduler);
      // Early checkpoints come sooner, so that `animals status` has something to show.
      if (since_saved.seconds() >=
          std::min(options_.checkpoint_every, std::max(1.0, options_.since_start.seconds() / 4))) {
        since_saved = {};
        save();
      }
      if (!options_.quiet && progress.is_due()) progress.show(standing());
      team_.gather(enter);
    }
    save();  // at once: SIGKILL may be close behind
    if (reason) allow_for_stopping(time_to_save);
    const bool is_dismissed = team_.dismiss(enter, [&, waited = Stopwatch()] {
      return reason && signal() && waited.seconds() > seconds_for_samples_in_hand;
    });
    if (reason) save();
    if (!is_dismissed) {
      ledger_->unlock();
      cluster_.abort(report_stop(reason.value()));
    }
    return scheduler.is_finished() ? std::nullopt : reason;
  }

  [[nodiscard]] int report_stop(const std::string& reason) const {
    note(fmt::format(
        "stopped by {} at {:.1f}%; the work is saved, and the same command will continue it",
        reason, standing().percent()));
    return exit_status::stopped;
  }

  /// To any rank.
  [[nodiscard]] std::optional<std::string> signal() const {
    return team_.stop_request() ? team_.stop_request() : stop_signal();
  }

  [[nodiscard]] std::optional<std::string> reason_to_stop() const {
    if (options_.since_start.seconds() >= options_.time_limit) return "the time limit";
    return signal();
  }

  void save() {
    ledger_->save({started_, host_name(), ::getpid(), team_.threads(), cluster_.size(),
                   options_.since_start.seconds(), std::string(chosen_kernels().name),
                   std::string(commit)});
  }

  const RunOptions& options_;
  Cluster& cluster_;
  std::string started_ = utc_now();
  Path file_;
  std::optional<Ledger> ledger_;
  Team team_;  // after the ledger, whose plan its workers read
  bool has_begun_ = false;
};

}  // namespace

int lead(const RunOptions& options, Cluster& cluster) {
  Leader leader(options, cluster);
  try {
    return leader.run();
  } catch (const std::exception&) {
    // Here, because the other ranks are released only afterwards, and that may end the process.
    const Failure failure = current_failure();
    note("error: " + failure.message);
    leader.rescue();
    return failure.status;
  }
}

}  // namespace experiments
