// Joins the shards of a job into the result that one run would have given.
#pragma once

#include <vector>

#include "base/file.hpp"

namespace experiments {

/// The shards may come in any order. Refuses, naming each, any that are missing, repeated,
/// unfinished or foreign.
void merge_shards(const std::vector<Path>& files, const Path& output, bool overwrite);

}  // namespace experiments
