// animals status, and animals merge
#include <iostream>
#include <memory>

#include "base/format.hpp"
#include "programs/commands.hpp"
#include "runner/reports.hpp"
#include "storage/lock.hpp"
#include "storage/merge.hpp"
#include "storage/stored_work.hpp"

namespace experiments {
namespace {

void show_status(Path file) {
  if (file.extension() == checkpoint_suffix) file.replace_extension();
  const Path target = link_target(file);
  const auto holder = Lock::holder(target);
  const StoredWork work(target);
  const Standing standing = standing_of(work.plan, work.shard, work.accounts);
  double seconds = 0;
  for (const Run& run : work.runs) seconds += run.seconds;

  std::cout << file.string() << ": ";
  if (work.is_published()) {
    std::cout << "finished";
  } else if (holder) {
    std::cout << fmt::format("running ({}), {:.1f}% at the last checkpoint", *holder,
                             standing.percent());
  } else {
    std::cout << fmt::format("stopped at {:.1f}%; the same run_experiment command will continue it",
                             standing.percent());
  }
  std::cout << fmt::format("\nseed {}{}, {} in {} over {}\n\n", work.plan.seed.value(),
                           work.shard.is_split ? ", shard " + work.shard.name() : "",
                           counted(static_cast<std::uint64_t>(standing.samples), "sample"),
                           as_duration(seconds), counted(work.runs.size(), "run"));
  if (!work.is_published())
    std::cout << table_of_samples(work.plan, work.shard, work.accounts) << '\n';
  std::cout << table_of_means(work.plan, work.accounts);
}

}  // namespace

void add_status_command(CLI::App& app) {
  CLI::App& command = *app.add_subcommand(
      "status", "Show the progress and means of a running, stopped or finished job");
  const auto file = std::make_shared<std::string>();
  command.add_option("file", *file, "The job's output")->type_name("FILE")->required();
  command.callback([file] { show_status(*file); });
}

void add_merge_command(CLI::App& app) {
  struct Request {
    std::vector<std::string> shards;
    std::string output;
    bool overwrite = false;
  };
  const auto request = std::make_shared<Request>();
  CLI::App& command = *app.add_subcommand("merge", "Join the shards of a job into one result");
  command.add_option("shards", request->shards, "All of them, in any order")
      ->type_name("FILE")
      ->required();
  command.add_option("--output", request->output, "The result to write")
      ->type_name("FILE")
      ->required();
  command.add_flag("--overwrite", request->overwrite, "Replace an existing result");
  command.callback([request] {
    merge_shards({request->shards.begin(), request->shards.end()}, request->output,
                 request->overwrite);
    note(
        fmt::format("wrote {} from {}", request->output, counted(request->shards.size(), "shard")));
    const StoredWork work(link_target(request->output));
    std::cout << table_of_means(work.plan, work.accounts);
    review_results(work.plan, work.accounts);
  });
}

}  // namespace experiments
