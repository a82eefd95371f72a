// The work of an unfinished job, as a result that can be analysed.
#pragma once

#include <vector>

#include "framework/base/file.hpp"

namespace experiments {

/// `files` stand for one job or some of its shards, running or not. None of them is changed.
/// Returns the outputs that were read.
std::vector<Path> take_snapshot(const std::vector<Path>& files, const Path& output, bool overwrite,
                                bool accepts_changed_code);

}  // namespace experiments
