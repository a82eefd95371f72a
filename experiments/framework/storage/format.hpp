// What results and checkpoints have in common.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "framework/plan/shard.hpp"

namespace experiments {

inline constexpr std::string_view format_name = "directed-animals";
inline constexpr std::int32_t format_version = 1;
static_assert(animals::Moments::places == 52, "format 1 keeps its sums in units of 2^-52");

/// Refuses a file from a later version of the programs.
void check_format_version(std::int64_t found, const Path& file);

/// The warning for work that is not of the samples that its shard is now assigned.
std::string other_assignment(const Path& file, const std::string& ensemble);

/// One start of the program that added to a result.
struct Run {
  std::string started;
  std::string host;
  std::int32_t process = 0;
  std::int32_t threads = 0;  ///< over all ranks
  std::int32_t ranks = 0;
  double seconds = 0;
  std::string kernels;
  std::string commit;
};

/// Adds `run`, or puts it in the place of an earlier report of the same one.
void record_run(std::vector<Run>& runs, const Run& run);

}  // namespace experiments
