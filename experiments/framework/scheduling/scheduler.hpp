// Decides which samples to compute next, and in blocks of what size. No result depends on either.
//
// The ensembles advance together, so that a job that is cut short has its share of each. Blocks
// start short, grow, and shrink again towards the end, so that all workers finish together.
#pragma once

#include <algorithm>
#include <deque>
#include <limits>
#include <optional>
#include <set>
#include <tuple>
#include <vector>

#include "framework/plan/accumulator.hpp"

namespace experiments {

/// Consecutive samples of one ensemble, in the shard's own numbering.
struct Block {
  std::size_t ensemble = 0;
  Range range;
  // For Markov chains.
  std::vector<SavedChain> chains;  ///< those among them that go on from a saved state, in order
  /// After so long it comes back, with the chain in hand saved.
  double seconds = std::numeric_limits<double>::infinity();
  /// A chain that is slow to start or to load may take up to this long instead.
  double most_seconds = 0;
};

class Scheduler {
 public:
  /// The first three must outlive it. `workers` counts the threads of all ranks.
  Scheduler(const Plan& plan, const Shard& shard, const std::vector<RunningTotal>& totals,
            std::uint64_t workers);

  /// A block that nobody has been given, if there is one now. A block that is to wait in a queue
  /// must be short, or it might wait there while another rank idles.
  std::optional<Block> next(bool will_wait);

  /// Takes back some samples that it has given out. They are the next to be given.
  void take_back(std::size_t ensemble, Range range);

  /// To be called when an ensemble's total has grown.
  void update(std::size_t ensemble);

  /// Learns from a block that has come back what the samples of a timed ensemble cost.
  void time(const MeasuredBlock& measured);

  [[nodiscard]] bool is_finished() const { return unfinished_.empty(); }

 private:
  struct State {
    Ranges issued;
    std::uint64_t count = 0;  // of those
    std::uint64_t goal = 0;
    std::uint64_t expected = 0;  // in the end
    double cost = 0;             // of a sample
    // Of a timed ensemble, over about the last two blocks of each worker.
    double timed_samples = 0;
    double timed_seconds = 0;
  };
  /// The share that has been issued, the cost of a sample, and the ensemble.
  using Place = std::tuple<double, double, std::size_t>;

  [[nodiscard]] double cost(std::size_t ensemble) const { return states_[ensemble].cost; }
  [[nodiscard]] bool is_cost_unknown(std::size_t ensemble) const;
  [[nodiscard]] std::uint64_t batch(std::size_t ensemble) const;
  [[nodiscard]] double batch_cost(std::size_t ensemble) const {
    return static_cast<double>(batch(ensemble)) * cost(ensemble);
  }
  /// The longest block that leaves enough others for the workers to finish together.
  [[nodiscard]] double even_cost() const {
    return cost_to_issue_ / static_cast<double>(4 * workers_);
  }
  [[nodiscard]] Place place_by_share(std::size_t ensemble) const;
  [[nodiscard]] std::size_t most_urgent() const;
  void enqueue(std::size_t ensemble);
  void dequeue(std::size_t ensemble);

  const Plan& plan_;
  const Shard& shard_;
  const std::vector<RunningTotal>& totals_;
  std::uint64_t workers_;
  std::vector<State> states_;
  // The ensembles that have samples to give out, in two orders.
  std::set<Place> by_share_;
  std::set<std::pair<double, std::size_t>> by_batch_cost_;
  std::set<std::size_t> unfinished_;
  std::deque<Block> taken_back_;
  double cost_to_issue_ = 0;
};

/// How many samples go through a measurer at once. Few samples are better spread over the
/// workers than gathered into full batches.
constexpr std::uint64_t batch_for(std::uint64_t full_batch, std::uint64_t samples,
                                  std::uint64_t workers) {
  return std::min(full_batch, (samples + workers - 1) / workers);
}

}  // namespace experiments
