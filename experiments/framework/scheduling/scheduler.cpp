#include "framework/scheduling/scheduler.hpp"

#include <algorithm>

#include "framework/plan/goals.hpp"

namespace experiments {
namespace {

// Blocks are in work units, of about this long for the cheapest observables.
constexpr double seconds_for_unit = 1.5e-9;

/// With many workers, blocks lengthen so that the leader sees only some hundreds a second.
constexpr double longest_block(std::uint64_t workers) {
  return static_cast<double>(std::max<std::uint64_t>(workers, 8) << 20);
}
/// So do the shortest, or the leader would be flooded at the end of a job.
constexpr double least_block(std::uint64_t workers) { return longest_block(workers) / 32; }

constexpr double max_rows_kept = 1 << 17;

}  // namespace

Scheduler::Scheduler(const Plan& plan, const Shard& shard, const std::vector<RunningTotal>& totals,
                     std::uint64_t workers)
    : plan_(plan), shard_(shard), totals_(totals), workers_(workers) {
  for (std::size_t e = 0; e < totals.size(); ++e) {
    states_.push_back({totals[e].done, totals[e].samples(), totals[e].samples()});
    states_[e].cost = static_cast<double>(cost_of(plan.ensembles[e].work));
    unfinished_.insert(e);
    update(e);
  }
}

void Scheduler::update(std::size_t ensemble) {
  State& state = states_[ensemble];
  if (totals_[ensemble].samples() < state.goal) return;
  const std::uint64_t goal = goal_of(plan_, shard_, ensemble, totals_[ensemble]);
  if (goal == state.goal) {
    unfinished_.erase(ensemble);
  } else {
    state.goal = goal;
    state.expected = expected_samples(plan_, shard_, ensemble, totals_[ensemble]);
    enqueue(ensemble);
  }
}

void Scheduler::time(const MeasuredBlock& measured) {
  if (!plan_.ensembles[measured.ensemble].is_timed || measured.whole.samples == 0) return;
  State& state = states_[measured.ensemble];
  dequeue(measured.ensemble);
  const double kept = 1 - 0.5 / static_cast<double>(workers_);
  state.timed_samples = kept * state.timed_samples + measured.whole.samples;
  state.timed_seconds = kept * state.timed_seconds + measured.whole.seconds;
  state.cost = std::max(state.timed_seconds / state.timed_samples / seconds_for_unit, 1.0);
  enqueue(measured.ensemble);
}

/// What the orders depend on may change only between `dequeue` and this.
void Scheduler::enqueue(std::size_t ensemble) {
  const State& state = states_[ensemble];
  if (state.count == state.goal) return;
  cost_to_issue_ += static_cast<double>(state.goal - state.count) * cost(ensemble);
  by_share_.insert(place_by_share(ensemble));
  by_batch_cost_.emplace(batch_cost(ensemble), ensemble);
}

void Scheduler::dequeue(std::size_t ensemble) {
  const State& state = states_[ensemble];
  if (state.count == state.goal) return;
  cost_to_issue_ -= static_cast<double>(state.goal - state.count) * cost(ensemble);
  by_share_.erase(place_by_share(ensemble));
  by_batch_cost_.erase({batch_cost(ensemble), ensemble});
}

bool Scheduler::is_cost_unknown(std::size_t ensemble) const {
  return plan_.ensembles[ensemble].is_timed && states_[ensemble].timed_samples == 0;
}

std::uint64_t Scheduler::batch(std::size_t ensemble) const {
  const EnsemblePlan& planned = plan_.ensembles[ensemble];
  // Beside a slow plug-in, a batch saves nothing.
  const bool is_slow =
      planned.is_timed && cost(ensemble) > 64 * static_cast<double>(cost_of(planned.work));
  return is_slow || is_cost_unknown(ensemble)
             ? 1
             : batch_for(planned.batch, states_[ensemble].goal, workers_);
}

Scheduler::Place Scheduler::place_by_share(std::size_t ensemble) const {
  const State& state = states_[ensemble];
  return {static_cast<double>(state.count) / static_cast<double>(state.expected), cost(ensemble),
          ensemble};
}

/// The one that is furthest behind, unless some batch is so long that the others would end up
/// waiting for it. Even that gives way to the first samples of a far cheaper ensemble.
std::size_t Scheduler::most_urgent() const {
  const std::size_t behind = std::get<std::size_t>(*by_share_.begin());
  const auto [longest, costliest] = *by_batch_cost_.rbegin();
  const bool would_be_late = workers_ > 1 && longest > std::max(least_block(workers_), even_cost());
  const bool is_quick_start = states_[behind].count == 0 && batch_cost(behind) < longest / 32;
  return would_be_late && !is_quick_start ? costliest : behind;
}

void Scheduler::take_back(std::size_t ensemble, Range range) {
  if (range.count > 0) taken_back_.push_back({ensemble, range});
}

std::optional<Block> Scheduler::next(bool will_wait) {
  if (!taken_back_.empty()) {
    if (will_wait) return std::nullopt;
    Block block = std::move(taken_back_.front());
    taken_back_.pop_front();
    return block;
  }
  if (by_share_.empty()) return std::nullopt;
  const std::size_t ensemble = most_urgent();
  State& state = states_[ensemble];
  const double longest = longest_block(workers_);
  const bool may_be_long =
      is_cost_unknown(ensemble) || batch_cost(ensemble) > std::max(longest, even_cost());
  if (will_wait && may_be_long) return std::nullopt;

  const double growth = static_cast<double>(state.count) * cost(ensemble) / 8;
  double wanted = std::clamp(std::min(even_cost(), growth), least_block(workers_), longest);
  if (plan_.keeps_rows) wanted = std::min(wanted, max_rows_kept * cost(ensemble));
  if (is_cost_unknown(ensemble)) wanted = 0;
  const auto batches = static_cast<std::uint64_t>(std::max(wanted / batch_cost(ensemble), 1.0));
  Range range = state.issued.first_gap(state.goal);
  range.count = std::min(range.count, batches * batch(ensemble));

  dequeue(ensemble);
  state.issued.insert(range);
  state.count += range.count;
  enqueue(ensemble);
  return Block{ensemble, range};
}

}  // namespace experiments
