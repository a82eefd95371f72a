#include "framework/runner/leader.hpp"

#include <fcntl.h>
#include <tbb/global_control.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "framework/base/format.hpp"
#include "framework/base/paths.hpp"
#include "framework/base/version.hpp"
#include "framework/config/text.hpp"
#include "framework/job/job_writer.hpp"
#include "framework/plan/catalogue.hpp"
#include "framework/plan/chain_measurer.hpp"
#include "framework/ranks/dispatcher.hpp"
#include "framework/runner/signals.hpp"
#include "framework/runner/value_check.hpp"
#include "framework/storage/file_kind.hpp"
#include "framework/terminal/dry_run.hpp"
#include "framework/terminal/exponents.hpp"
#include "framework/terminal/progress_display.hpp"

namespace experiments {
namespace {

// After a signal, or at the time limit.
constexpr std::chrono::seconds time_to_save{30};
constexpr double seconds_for_samples_in_hand = 1;
constexpr double seconds_for_other_ranks = 5;

/// A kill before a purged checkpoint is written again would lose all of the work.
constexpr double seconds_between_file_checks = 5;

constexpr auto time_limit_reason = "the time limit";
/// After so many runs in a row that saved nothing, the status no longer asks for another.
constexpr std::uint64_t max_stalled_runs = 3;
/// A shorter run shows nothing about how long a sample takes.
constexpr double least_seconds_of_a_stall = 1;

void expect_config(const Path& file) {
  const FileKind kind = kind_of_file(file);
  if (kind != FileKind::hdf5 && kind != FileKind::checkpoint) return;
  refuse("{} is a {}, not a config. This prints the config that it holds:\n  animals config {}",
         file.string(), kind == FileKind::hdf5 ? "result" : "checkpoint", shell_word(file));
}

Plan plan_for(const RunOptions& options) {
  expect_config(options.config);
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
      : options_(options), cluster_(cluster), dispatcher_(cluster, options.rank_timeout) {}

  int run() {
    const Plan wanted = plan_for(options_);
    const int threads = choose_threads(options_, wanted, cluster_);
    if (options_.dry_run) {
      std::cout << describe_run(wanted, options_.shard, options_.overwrite, threads,
                                cluster_.size());
      return exit_status::done;
    }
    file_ = options_.shard.file_for(wanted.output);
    if (options_.prints_events)
      std::cout << R"({"output": )" << json_text(file_.string()) << '}' << std::endl;
    writer_.emplace(prepare_output(file_), wanted, options_.shard, options_.overwrite);
    if (!wanted.seed) explain_seed();
    if (job().is_published()) {
      writer_->remove_checkpoint();
      note(fmt::format("{} is already complete; nothing to do", file_.string()));
    } else {
      start_ranks(wanted, threads);
      writer_->begin();
      has_begun_ = true;
      announce();
      allow_for_stopping(time_to_save);
      if (const auto reason = compute()) return report_stop(*reason);
      const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, threads);
      writer_->publish();
      say(fmt::format("wrote {} after {}", file_.string(),
                      as_duration(options_.since_start.seconds())));
    }
    show_results();
    return exit_status::done;
  }

  /// Saves what can be saved after a failure.
  void save_after_failure() {
    if (!has_begun_ && !value_check_) return;
    try {
      if (has_begun_) save();
      if (progress().cost == 0) return;
      const bool has_checkpoint = has_begun_ || job().checkpoint;
      note(fmt::format("the work saved so far is intact in {}{}; the same command will continue it",
                       file_.string(), has_checkpoint ? checkpoint_suffix : ""));
    } catch (const std::exception&) {
      report_what_is_left();  // the failure was most likely the disk's, and has been reported
    }
  }

 private:
  [[nodiscard]] const StoredJob& job() const { return writer_->job(); }
  [[nodiscard]] JobProgress progress() const {
    return progress_of(job().plan, job().shard, job().totals);
  }

  void say(std::string_view line) const {
    if (!options_.quiet) note(line);
  }

  /// No sample is taken until every rank's plug-ins have given the job's values.
  void start_ranks(const Plan& wanted, int threads) {
    if (!job().plan.plugins.versions.empty()) {
      try {
        check_values(threads);
      } catch (const ChangedValues&) {
        if (!options_.overwrite) throw;
        start_afresh(wanted);
        check_values(threads);
      }
    }
    dispatcher_.start(job().plan, job().shard, options_.request(), threads);
    ValueRecord values = job().plan.plugins.values;
    values.inherit(dispatcher_.values_of_ranks());
    writer_->set_values(values);
    if (!values.is_reproducible() && !options_.quiet)
      note(
          "the plug-in's values are not reproducible; the warning at the end of the job says more");
    cost_at_start_ = progress().cost;
  }

  void check_values(int threads) {
    value_check_.emplace(job().plan, options_, threads * cluster_.size(),
                         [this] { return reason_to_stop().has_value(); });
    writer_->set_values(value_check_->run());
  }

  void start_afresh(Plan wanted) {
    wanted.seed = job().plan.seed;
    value_check_.reset();
    writer_->remove_checkpoint();
    writer_.emplace(prepare_output(file_), wanted, options_.shard, options_.overwrite);
  }

  /// Reads the files as the next run will.
  void report_what_is_left() const try {
    const StoredJob left(link_target(file_), job().plan, job().shard, options_.overwrite, O_RDONLY);
    const JobProgress saved = progress_of(left.plan, left.shard, left.totals);
    if (saved.cost == 0)
      return note("none of the work is saved; the same command will start again");
    note(fmt::format(
        "{} of {} are saved ({:.1f}% of the job); the same command will go on from there",
        with_commas(static_cast<std::uint64_t>(saved.samples)),
        counted(static_cast<std::uint64_t>(progress().samples), "sample"), saved.percent()));
  } catch (const std::exception& error) {
    note(fmt::format("the same command cannot continue the job: {}", error.what()));
  }

  void show_results() const {
    const bool shows_tables = !options_.quiet && !options_.prints_events;
    if (shows_tables) print_means(job().plan, job().totals);
    print_warnings_about(job().plan, job().totals);
    if (!shows_tables || job().shard.count > 1) return;
    // Not on stdout, where scripts expect one table.
    if (const std::string profiles = describe_profiles(job().plan); !profiles.empty())
      note(profiles);
    if (const std::string growth = describe_growth(job().plan, job().totals, file_);
        !growth.empty())
      note(growth);
  }

  /// For a job that states none.
  void explain_seed() const {
    const std::uint64_t seed = job().plan.seed.value();
    if (!job().result && !(job().checkpoint && job().checkpoint->plan())) {
      note(fmt::format("seed: {} (drawn from the system, and stored in the result)", seed));
    } else if (!job().is_published()) {
      note(fmt::format("seed: {} (that of the work already in {})", seed, file_.string()));
    } else if (options_.prints_events) {
      std::cout << fmt::format(R"({{"reused_seed": "{}"}})", seed) << std::endl;
    } else {
      warn(
          fmt::format("no seed is stated, so the stored seed {} and its samples are reused; for "
                      "new samples, choose another output",
                      seed));
    }
  }

  void announce() const {
    const std::uint64_t seed = job().plan.seed.value();
    say(fmt::format("{}: {}, seed {}, {}{}", file_.string(),
                    counted(job().totals.size(), "ensemble"), seed,
                    counted(dispatcher_.threads(), "thread"),
                    cluster_.size() > 1 ? fmt::format(" on {} ranks", cluster_.size()) : ""));
    if (const JobProgress now = progress(); now.samples + now.chains > 0) {
      say(fmt::format("{} from {} ({:.1f}%)", job().result ? "extending" : "resuming",
                      now.samples_and_chains(), now.percent()));
    }
  }

  /// Early checkpoints come sooner, so that `animals status` has something to show.
  [[nodiscard]] double seconds_between_saves() const {
    const double early = std::max(1.0, options_.since_start.seconds() / 4);
    return std::min(options_.checkpoint_every, early);
  }

  [[nodiscard]] double seconds_for_halting() const {
    return (job().plan.has_chains() ? seconds_for_a_last_step : 0) +
           (cluster_.size() > 1 ? seconds_for_other_ranks : seconds_for_samples_in_hand);
  }

  /// Returns why it stopped early, if it did. Either way, everything is saved.
  std::optional<std::string> compute() {
    Scheduler scheduler(job().plan, job().shard, job().totals, dispatcher_.threads());
    const auto add_saved_chains = [&](Block& block) {
      const std::uint64_t end = block.range.end();
      block.chains = writer_->saved_chains(block.ensemble, block.range);
      block.seconds = seconds_between_saves();
      block.most_seconds = options_.checkpoint_every;
      scheduler.take_back(block.ensemble, {block.range.end(), end - block.range.end()});
    };
    bool has_new_chains = false;
    const Dispatcher::Sink enter = [&](MeasuredBlock measured) {
      const std::size_t ensemble = measured.ensemble;
      scheduler.time(measured);
      scheduler.take_back(ensemble, measured.left);
      has_new_chains |= !measured.chains.empty() || !job().totals[ensemble].under_way.empty();
      writer_->add(std::move(measured));
      scheduler.update(ensemble);
    };
    ProgressDisplay display(progress(), job().plan.work_unit, options_.prints_events);
    Stopwatch since_saved;
    Stopwatch since_checked;
    Stopwatch since_secured;
    std::optional<std::string> reason;
    while (!scheduler.is_finished() && !(reason = reason_to_stop())) {
      dispatcher_.dispatch(scheduler, add_saved_chains);
      if (since_saved.seconds() >= seconds_between_saves()) {
        since_saved = {};
        save();
      } else if (since_checked.seconds() >= seconds_between_file_checks) {
        since_checked = {};
        writer_->check_files();
      }
      if (has_new_chains && since_secured.seconds() >= std::min(1.0, options_.checkpoint_every)) {
        has_new_chains = false;
        since_secured = {};
        writer_->secure_chains();
      }
      if (!options_.quiet && display.is_due()) display.show(progress());
      dispatcher_.collect(enter);
    }
    save();  // at once: SIGKILL may be close behind
    if (reason) allow_for_stopping(time_to_save);
    const bool is_halted = dispatcher_.halt(enter, [&, waited = Stopwatch()] {
      return reason && waited.seconds() > seconds_for_halting();
    });
    if (reason) {
      save();
      writer_->secure_chains();
    }
    if (!is_halted || (reason && value_check_ && value_check_->is_busy())) {
      const int status = report_stop(reason.value());
      writer_->unlock();
      cluster_.abort(status);
    }
    return scheduler.is_finished() ? std::nullopt : reason;
  }

  int report_stop(const std::string& reason) {
    const std::string stop = fmt::format("stopped by {} at {:.1f}%", reason, progress().percent());
    if (progress().cost > cost_at_start_) {
      writer_->set_stalled_runs(0);
      note(stop + "; the work is saved, and the same command will continue it");
      return exit_status::stopped;
    }
    if (reason != time_limit_reason) {
      note(stop + ", before this run had anything to save; the same command will continue the job");
      return exit_status::stopped;
    }
    const bool is_stalled = options_.time_limit >= least_seconds_of_a_stall;
    const std::uint64_t stalled_runs = job().checkpoint->stalled_runs() + (is_stalled ? 1 : 0);
    writer_->set_stalled_runs(stalled_runs);
    const std::string advice = job().plan.has_chains()
                                   ? "A chain is first saved after its start and one step, so "
                                     "allow more time than those take"
                                   : "A sample cannot be saved halfway, so allow more time than "
                                     "one takes, or write it as a Markov chain, which can";
    if (is_stalled && stalled_runs >= max_stalled_runs) {
      note(fmt::format("error: {}, and the last {} runs have all saved nothing. {}", stop,
                       stalled_runs, advice));
      return exit_status::failed;
    }
    note(fmt::format("{}, before this run had anything to save. {}", stop, advice));
    return exit_status::stopped;
  }

  /// To any rank.
  [[nodiscard]] std::optional<std::string> signal() const {
    return dispatcher_.stop_request() ? dispatcher_.stop_request() : stop_signal();
  }

  [[nodiscard]] std::optional<std::string> reason_to_stop() const {
    if (options_.since_start.seconds() >= options_.time_limit) return time_limit_reason;
    if (options_.parent && ::getppid() != *options_.parent) return "the end of its parent";
    return signal();
  }

  void save() {
    writer_->save({started_, host_name(), ::getpid(), dispatcher_.threads(), cluster_.size(),
                   options_.since_start.seconds(), instruction_set(), std::string(commit)});
  }

  const RunOptions& options_;
  Cluster& cluster_;
  std::string started_ = utc_now();
  Path file_;
  std::optional<JobWriter> writer_;
  std::optional<ValueCheck> value_check_;
  Dispatcher dispatcher_;  // after the writer, whose plan its workers read
  bool has_begun_ = false;
  double cost_at_start_ = 0;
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
    leader.save_after_failure();
    return failure.status;
  }
}

}  // namespace experiments
