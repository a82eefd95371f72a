// What a run would do, and what it would take.
#pragma once

#include <string>

#include "runner/options.hpp"

namespace experiments {

/// Times a small trial, and changes no file. `threads` is for each of the ranks.
std::string describe_run(const RunOptions& options, const Plan& plan, int threads, int ranks);

}  // namespace experiments
