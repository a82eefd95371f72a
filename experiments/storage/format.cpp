#include "storage/format.hpp"

#include <algorithm>

#include "kinds/read_plan.hpp"

namespace experiments {

void check_format_version(std::int64_t found, const Path& file) {
  if (found > format_version) {
    refuse(
        "{} is in format {}, which is newer than this program's format {}; use a newer version of "
        "directed-animals",
        file.string(), found, format_version);
  }
}

Plan stored_plan(const std::string& config, const Path& file) {
  Plan plan = read_plan(config, "the config stored in " + file.string(), {.is_stored = true});
  if (!plan.seed) refuse("the config stored in {} has no seed", file.string());
  return plan;
}

void record_run(std::vector<Run>& runs, const Run& run) {
  const auto same = std::ranges::find_if(runs, [&](const Run& other) {
    return other.started == run.started && other.host == run.host && other.process == run.process;
  });
  (same == runs.end() ? runs.emplace_back() : *same) = run;
}

}  // namespace experiments
