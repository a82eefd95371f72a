// animals merge, snapshot and unlock: the commands that write a result.
#include <memory>

#include "framework/base/format.hpp"
#include "framework/base/paths.hpp"
#include "framework/checkpoint/chain_store.hpp"
#include "framework/job/job_files.hpp"
#include "framework/job/merge.hpp"
#include "framework/job/snapshot.hpp"
#include "framework/job/stored_job.hpp"
#include "framework/job/unlock.hpp"
#include "framework/terminal/reports.hpp"
#include "programs/commands.hpp"

namespace experiments {
namespace {

struct AssemblyRequest {
  std::vector<Path> files;
  Path output;
  bool overwrite = false;
  bool extend = false;
  bool accepts_changed_code = false;
};

/// Returns --overwrite.
CLI::Option* add_output_options(CLI::App& command, AssemblyRequest& request) {
  add_value(command, "--output", "FILE", "The result to write", [&](const std::string& text) {
    request.output = expand_path(text);
  })->required();
  command.add_flag("--accept-changed-code", request.accepts_changed_code,
                   "Join work from different versions of a plug-in that give the same values");
  return command.add_flag("--overwrite", request.overwrite, "Replace an existing file");
}

void report_assembly(const Path& output, const std::string& origin) {
  const StoredJob work{ResultFile(link_target(output))};
  const double percent = progress_of(work.plan, work.shard, work.totals).percent();
  note(fmt::format("wrote {} from {}{}", output.string(), origin,
                   work.is_published() ? "" : fmt::format("; it is partial, at {:.1f}%", percent)));
  print_means(work.plan, work.totals);
  print_warnings_about(work.plan, work.totals);
}

}  // namespace

void add_merge_command(CLI::App& app) {
  const auto request = std::make_shared<AssemblyRequest>();
  CLI::App& command = *app.add_subcommand("merge", "Join the shards of a job into one result");
  add_input_files(command, "shards", "All of them, in any order", request->files);
  auto* const overwrite = add_output_options(command, *request);
  command
      .add_flag("--extend", request->extend,
                "Replace only an earlier result that the shards contain")
      ->excludes(overwrite);
  command.callback([request] {
    Replacing replacing = Replacing::nothing;
    if (request->extend) replacing = Replacing::earlier_result;
    if (request->overwrite) replacing = Replacing::anything;
    std::erase_if(request->files, [](const Path& file) {  // which a pattern may have found
      return file.extension() == chains_suffix && job_of(file) != file;
    });
    merge_shards(request->files, request->output, replacing, request->accepts_changed_code);
    report_assembly(request->output, counted(request->files.size(), "shard"));
  });
}

void add_snapshot_command(CLI::App& app) {
  const auto request = std::make_shared<AssemblyRequest>();
  CLI::App& command =
      *app.add_subcommand("snapshot", "Write the work so far as a result, and leave the job alone");
  add_input_files(command, "files", "The job's output, or some of its shards", request->files);
  add_output_options(command, *request);
  command.callback([request] {
    const std::vector<Path> jobs = take_snapshot(request->files, request->output,
                                                 request->overwrite, request->accepts_changed_code);
    report_assembly(request->output,
                    jobs.size() > 1 ? counted(jobs.size(), "shard") : jobs.front().string());
  });
}

void add_unlock_command(CLI::App& app) {
  const auto files = std::make_shared<std::vector<Path>>();
  CLI::App& command = *app.add_subcommand(
      "unlock", "Mend a result that a program had open for writing when it died");
  add_input_files(command, "files", "The results", *files);
  command.callback([files] {
    for (const Path& file : *files) {
      note(fmt::format(
          "{} {}", file.string(),
          unlock_result(file) ? "can be read again" : "is not marked as open; nothing to do"));
    }
  });
}

}  // namespace experiments
