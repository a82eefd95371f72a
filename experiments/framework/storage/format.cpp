#include "framework/storage/format.hpp"

#include <algorithm>

#include "framework/base/errors.hpp"

namespace experiments {

void check_format_version(std::int64_t found, const Path& file) {
  if (found > format_version) {
    refuse(
        "{} is in format {}, which is newer than this program's format {}; use a newer version of "
        "directed-animals",
        file.string(), found, format_version);
  }
}

void record_run(std::vector<Run>& runs, const Run& run) {
  const auto same = std::ranges::find_if(runs, [&](const Run& other) {
    return other.started == run.started && other.host == run.host && other.process == run.process;
  });
  (same == runs.end() ? runs.emplace_back() : *same) = run;
}

std::string other_assignment(const Path& file, const std::string& ensemble) {
  return fmt::format(
      "{} has work of {} from another deal of the samples; it does not count, and running the "
      "shard redoes it",
      file.string(), ensemble);
}

}  // namespace experiments
