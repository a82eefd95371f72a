// animals config
#include <iostream>
#include <memory>
#include <set>

#include "framework/base/paths.hpp"
#include "framework/config/document.hpp"
#include "framework/job/job_files.hpp"
#include "framework/job/stored_job.hpp"
#include "programs/commands.hpp"

namespace experiments {
namespace {

bool is_same_place(const Path& one, const Path& other) {
  const auto resolved = [](const Path& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(link_target(path)));
  };
  return resolved(one) == resolved(other);
}

/// The options that lead a run in this folder to the job's files, which may have been moved.
std::string options_for_output(const Path& job, const StoredPlan& stored, bool is_whole_job) {
  const auto& [plan, shard, is_snapshot] = stored;
  std::string options;
  if (shard.is_split)
    options = " --shard " + (is_whole_job ? fmt::format("K/{}", shard.count) : shard.name());
  if (is_snapshot || is_same_place(shard.file_for(plan.output), job)) return options;
  if (const auto output = shard.is_split ? output_of_shard(job) : job)
    return options + " --output " + shell_word(*output);
  return options + " --shard-file " + shell_word(job);
}

/// Those that came from the command line, and so are not in the config.
std::string options_for_plugins(const Plan& plan) {
  const std::string listed = plan.setting("plugins");
  std::set<Path> files;
  for (const PluginFunction& function : plan.plugins.present()) {
    const bool is_listed = listed.find(yaml_string(escaped(function.file))) != std::string::npos;
    if (!function.file.empty() && !is_listed) files.emplace(function.file);
  }
  std::string options;
  for (const Path& file : files) options += " --plugin " + shell_word(file);
  return options;
}

void print_config(const Path& file) {
  const std::vector<Path> jobs = jobs_of({file});
  const Path& job = jobs.front();
  StoredPlan stored = stored_plan(job);
  const Plan widest = jobs.size() > 1 ? widest_plan(jobs, true) : stored.plan;
  for (const Path& other : std::span(jobs).subspan(1)) {
    const StoredPlan of_other = stored_plan(other);
    if (of_other.shard.count != stored.shard.count || !is_part_of(of_other.plan, widest) ||
        !is_part_of(stored.plan, widest)) {
      refuse("{} and {} are shards of different jobs; name one of them", job.string(),
             other.string());
    }
  }
  stored.plan = widest;
  std::cout << stored.plan.config() << std::flush;

  const Path checkpoint = beside(link_target(job), checkpoint_suffix);
  if (file == job && std::filesystem::exists(job) && std::filesystem::exists(checkpoint)) {
    note(fmt::format("This is the config of the unfinished run in {}. That of {} may be earlier.",
                     checkpoint.string(), job.string()));
  }
  const std::string options =
      options_for_output(job, stored, job != job_of(file)) + options_for_plugins(stored.plan);
  if (!options.empty()) note("To continue the job from here: run_experiment CONFIG" + options);
}

}  // namespace

void add_config_command(CLI::App& app) {
  const auto file = std::make_shared<Path>();
  CLI::App& command =
      *app.add_subcommand("config", "Print the config that a result or a checkpoint holds");
  add_value(command, "file", "FILE", "A result, shard, snapshot or checkpoint, or a job's output",
            [file](const std::string& text) { *file = input_path(text); })
      ->required();
  command.callback([file] { print_config(*file); });
}

}  // namespace experiments
