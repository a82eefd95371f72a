// Says which plug-in crashed, and on which sample. Nothing more is saved then, since the plug-in
// may have written over anything in memory.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace experiments {

/// From now on, a fatal signal or a call of exit() inside an InPlugin ends the process with a
/// message and the status of a failure.
void report_crashes();

/// While it lives, this thread is running a plug-in's code. The texts must outlive it.
struct InPlugin {
  InPlugin(std::string_view function_title, std::optional<std::uint64_t> sample = {},
           std::string_view of = "");
  InPlugin(const InPlugin&) = delete;
  InPlugin& operator=(const InPlugin&) = delete;
  ~InPlugin();

  std::string_view title;
  std::optional<std::uint64_t> index;
  std::string_view context;
};

}  // namespace experiments
