// run_experiment CONFIG
#include "framework/base/paths.hpp"
#include "framework/runner/follower.hpp"
#include "framework/runner/leader.hpp"
#include "framework/runner/signals.hpp"
#include "programs/command_line.hpp"

namespace experiments {
namespace {

void add_options(CLI::App& app, RunOptions& options) {
  using Text = const std::string&;
  add_value(app, "config", "FILE", "The experiment, in YAML; - reads it from the standard input",
            [&](Text text) { options.config = input_path(text); })
      ->required();
  add_value(app, "--threads", "N", "For each rank; by default, the cores that it may use",
            [&](Text text) { options.threads = parse_count(text, 1, max_threads); });
  add_value(app, "--output", "FILE", "In place of the config's output",
            [&](Text text) { options.overrides.output = expand_path(text); });
  add_value(app, "--seed", "S", "In place of the config's seed",
            [&](Text text) { options.overrides.seed = parse_count(text, 0, UINT64_MAX); });
  add_value(app, "--samples", "M", "For every size, in place of the config's samples",
            [&](Text text) { options.overrides.samples = parse_count(text, 1, max_samples); });
  app.add_flag("--overwrite", options.overwrite,
               "Replace an existing result, once the new one is complete");
  app.add_option_function<std::vector<std::string>>(
         "--plugin",
         [&](const std::vector<std::string>& files) {
           for (Text file : files) options.overrides.plugins.push_back(input_path(file));
         },
         "A plug-in to load beside those of the config; may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false);
  app.add_flag("--accept-changed-code", options.overrides.accepts_changed_code,
               "Go on with a plug-in that has changed, but gives the same values");
  auto* const dry_run = app.add_flag("--dry-run", options.dry_run,
                                     "Show the plan, and estimate time, memory and file size");
  app.add_flag("--quiet", options.quiet, "Show no progress and no table");
  app.add_flag("--events", options.prints_events,
               "In place of the table, print the output's name and the progress as lines of JSON")
      ->excludes(dry_run);
  add_value(app, "--stop-with", "PID", "Save and stop when this process, its parent, has ended",
            [&](Text text) { options.parent = parse_count(text, 1, INT32_MAX); });
  add_value(app, "--time-limit", "TIME", "Save and stop after this long: 90m, 2h, 01:30:00",
            [&](Text text) { options.time_limit = parse_duration(text); });
  add_value(app, "--checkpoint-every", "TIME", "The most work that a kill can lose (default 5m)",
            [&](Text text) { options.checkpoint_every = parse_duration(text); });
  auto* const shard =
      add_value(app, "--shard", "K/N", "Do only part K of N, counting from 0, for 'animals merge'",
                [&](Text text) {
                  options.shard = Shard::parse(text);
                  options.cluster_options.is_shard = true;
                });
  // CLI11 takes the options in the order in which they are added, so these come after that one.
  add_value(app, "--shard-file", "FILE", "The shard's file, in place of OUTPUT.shard-K-of-N.h5",
            [&](Text text) {
              if (text.empty()) refuse("name a file");
              options.shard.exact_file = expand_path(text);
            })
      ->needs(shard);
  add_value(app, "--deal-like", "FILE",
            "Fit with this other shard, when 'animals merge' asks for it",
            [&](Text text) { options.shard.model = input_path(text); })
      ->needs(shard);
  app.add_flag_callback(
      "--no-mpi", [&] { options.cluster_options.is_wanted = false; },
      "Run as one process, whatever started it");
  add_value(app, "--rank-timeout", "TIME",
            "End an MPI job when a rank is silent this long (default 10m)", [&](Text text) {
              options.cluster_options.timeout = options.rank_timeout = parse_duration(text);
            });

  std::string footer;
  for (const Kind& kind : all_kinds()) footer += kind.describe() + "\n";
  app.footer(footer +
             "Exit status: 0 done, 2 bad config or usage, 75 stopped and can be resumed, 1 other "
             "failure.");
}

int run(const RunOptions& options) {
  catch_stop_signals();
  const auto cluster = join_cluster(options.cluster_options);
  if (cluster->rank() == 0) return lead(options, *cluster);
  follow(options, *cluster);
  return exit_status::done;  // the launcher reports the leader's status
}

}  // namespace
}  // namespace experiments

int main(int argc, char** argv) {
  experiments::RunOptions options;
  CLI::App app("Runs an experiment into an HDF5 file. The same command resumes or extends it.",
               "run_experiment");
  experiments::add_options(app, options);
  return experiments::run_program(app, argc, argv, [&] { return experiments::run(options); });
}
