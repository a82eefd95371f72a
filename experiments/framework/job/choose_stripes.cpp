#include "framework/job/choose_stripes.hpp"

#include <algorithm>

#include "framework/job/job_files.hpp"
#include "framework/job/stored_job.hpp"
#include "framework/released/stripes.hpp"

namespace experiments {
namespace {

/// Where the cost of a sample is not known, stripes start at one sample and double this often. The
/// shards' shares then differ by one sample or 1 in 16, and 10^15 samples need under 1,500 rounds.
constexpr std::uint64_t rounds_to_a_doubling = 32;

/// So that the shards of a large array do not each read all the others.
constexpr int max_siblings_asked = 7;

bool is_sibling(const StoredJob& other, const Plan& plan, const Shard& shard) {
  return other.shard.count == shard.count && other.plan.seed == plan.seed;
}

}  // namespace

ShardAssignment assignment_of_model(const Plan& plan, const Shard& shard) {
  const StoredJob model(link_target(job_of(shard.model)));
  if (!is_sibling(model, plan, shard)) {
    refuse("--deal-like: {} is not one of {} shards with the seed {}", shard.model.string(),
           shard.count, plan.seed.value());
  }
  return model.stored_assignment;
}

ShardAssignment assignment_of_siblings(const Plan& plan, const Shard& shard) {
  std::map<std::string, std::map<Stripes, int>> votes;
  for (const EnsemblePlan& ensemble : plan.ensembles) {
    if (shard.count > 1 && !shard.assignment.contains(ensemble.path) &&
        released::stripes_differ(plan, ensemble))
      votes[ensemble.path];
  }
  if (votes.empty()) return {};
  int asked = 0;
  for (const Path& file : shards_of(plan.output)) {
    const Shard named = Shard::in_name(file, plan.output).value();
    if (named.count != shard.count || named.index == shard.index) continue;
    if (++asked > max_siblings_asked) break;
    try {
      const StoredJob other(link_target(file));
      if (!is_sibling(other, plan, shard) || observables_differ(other.plan, plan)) continue;
      for (const auto& [name, stripes] : other.stored_assignment) {
        if (votes.contains(name)) ++votes[name][stripes];
      }
    } catch (const std::runtime_error&) {
      // A shard that cannot be read has no say. Merging checks the assignments in any case.
    }
  }
  ShardAssignment assignment;
  for (const auto& [name, counts] : votes) {
    int most = 0;
    for (const auto& [stripes, count] : counts) {  // a tie goes to the longer, those of 1.1
      if (count >= most) assignment[name] = stripes;
      most = std::max(most, count);
    }
  }
  return assignment;
}

void complete_assignment(const Plan& plan, Shard& shard) {
  if (shard.count == 1) return;
  for (const EnsemblePlan& ensemble : plan.ensembles) {
    const auto of_releases = released::stripes_of(plan, ensemble, shard);
    const Stripes growing{1, shard.shift_for(ensemble), rounds_to_a_doubling};
    shard.assignment.emplace(ensemble.path, of_releases ? of_releases->back() : growing);
  }
}

}  // namespace experiments
