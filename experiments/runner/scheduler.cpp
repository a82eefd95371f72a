#include "runner/scheduler.hpp"

#include <algorithm>

namespace experiments {
namespace {

// In work units, of about 1.5 ns each for width and height.
constexpr double least_block = 1 << 18;
constexpr double usual_block = 1 << 23;
/// With many workers, blocks lengthen so that the coordinator sees only a few thousand a second.
constexpr double block_per_worker = 1 << 18;

constexpr double max_rows_kept = 1 << 17;

}  // namespace

Scheduler::Scheduler(const Plan& plan, const Shard& shard, const std::vector<Account>& accounts,
                     std::uint64_t workers)
    : plan_(plan), shard_(shard), accounts_(accounts), workers_(workers) {
  for (std::size_t e = 0; e < accounts.size(); ++e) {
    states_.push_back({accounts[e].done, accounts[e].samples()});
    unfinished_.insert(e);
    update(e);
  }
}

void Scheduler::update(std::size_t ensemble) {
  State& state = states_[ensemble];
  if (accounts_[ensemble].samples() < state.goal) return;
  const std::uint64_t goal = goal_of(plan_, shard_, ensemble, accounts_[ensemble]);
  if (goal == state.goal) {
    unfinished_.erase(ensemble);
  } else {
    cost_to_issue_ += static_cast<double>(goal - state.goal) * cost(ensemble);
    state.goal = goal;
    open_.emplace(-cost(ensemble), ensemble);
  }
}

std::optional<Block> Scheduler::next(bool will_wait) {
  if (open_.empty()) return std::nullopt;
  const std::size_t ensemble = open_.begin()->second;
  State& state = states_[ensemble];
  const auto workers = static_cast<double>(workers_);
  const double longest = std::max(usual_block, workers * block_per_worker);
  // Few samples are better spread over the workers than gathered into full batches.
  const std::uint64_t batch =
      std::min(plan_.ensembles[ensemble].batch, (state.goal + workers_ - 1) / workers_);
  const double batch_cost = static_cast<double>(batch) * cost(ensemble);
  if (will_wait && batch_cost > longest && batch_cost > cost_to_issue_ / (4 * workers))
    return std::nullopt;

  double wanted = std::clamp(cost_to_issue_ / (4 * workers), least_block, longest);
  if (plan_.keeps_rows) wanted = std::min(wanted, max_rows_kept * cost(ensemble));
  Range range = state.issued.first_gap(state.goal);
  range.count =
      std::min(range.count,
               batch * std::max<std::uint64_t>(static_cast<std::uint64_t>(wanted / batch_cost), 1));
  state.issued.insert(range);
  cost_to_issue_ -= static_cast<double>(range.count) * cost(ensemble);
  if (state.issued.first_gap(state.goal).count == 0) open_.erase(open_.begin());
  return Block{ensemble, range};
}

}  // namespace experiments
