// The stripes of a shard that has none stored. They must fit those of the other shards of its job.
#pragma once

#include "framework/plan/shard.hpp"

namespace experiments {

/// The assignment of `shard.model`. Refuses a file that is no shard of the same job.
ShardAssignment assignment_of_model(const Plan& plan, const Shard& shard);

/// Stripes for the ensembles that `shard` has none for, and that versions have dealt differently:
/// those of most of the shards beside it.
ShardAssignment assignment_of_siblings(const Plan& plan, const Shard& shard);

/// Gives stripes to the ensembles that still have none: those of version 1.1, if it could run them.
void complete_assignment(const Plan& plan, Shard& shard);

}  // namespace experiments
