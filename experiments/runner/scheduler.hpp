// Decides which samples to compute next, and in blocks of what size. No result depends on either.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "plan/tally.hpp"

namespace experiments {

/// Consecutive samples of one ensemble, in the shard's own numbering.
struct Block {
  std::size_t ensemble = 0;
  Range range;
};

class Scheduler {
 public:
  /// The first three must outlive it. `workers` counts the threads of all ranks.
  Scheduler(const Plan& plan, const Shard& shard, const std::vector<Account>& accounts,
            std::uint64_t workers);

  /// A block that nobody has been given, if there is one now. The largest samples go first and the
  /// blocks shrink towards the end, so that all workers finish together. A block that is to wait in
  /// a queue must be short, or it might wait there while another rank idles.
  std::optional<Block> next(bool will_wait);

  /// To be called when an ensemble's account has grown.
  void update(std::size_t ensemble);

  [[nodiscard]] bool is_finished() const { return unfinished_.empty(); }

 private:
  struct State {
    Ranges issued;
    std::uint64_t goal = 0;
  };
  [[nodiscard]] double cost(std::size_t ensemble) const {
    return static_cast<double>(cost_of(plan_.ensembles[ensemble].work));
  }

  const Plan& plan_;
  const Shard& shard_;
  const std::vector<Account>& accounts_;
  std::uint64_t workers_;
  std::vector<State> states_;
  std::set<std::pair<double, std::size_t>> open_;  // with samples to give out, the costliest first
  std::set<std::size_t> unfinished_;
  double cost_to_issue_ = 0;
};

}  // namespace experiments
