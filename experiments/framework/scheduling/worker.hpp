// Measures blocks, on one thread.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <vector>

#include "framework/plan/chain_measurer.hpp"
#include "framework/scheduling/scheduler.hpp"

namespace experiments {

class Worker {
 public:
  /// The plan, which needs its seed, and the shard must outlive it.
  Worker(const Plan& plan, const Shard& shard) : plan_(plan), shard_(shard), in_use_(plan) {}

  /// Measures the block, or only a start of it if `halted` becomes true or its time runs out.
  MeasuredBlock measure(const Block& block, const std::atomic<bool>& halted);

 private:
  /// Of consecutive samples, which are `own` in the shard's numbering. Returns how many it
  /// finished.
  std::uint64_t run_chains(const Block& block, Range own, std::uint64_t first_index,
                           const std::function<bool()>& should_pause, MeasuredBlock& measured);
  void accumulate(std::size_t rows, MeasuredBlock& measured);

  const Plan& plan_;
  const Shard& shard_;
  MeasurerInUse in_use_;
  bool is_warming_up_ = false;  // the first call of users' code may import or compile
  double start_seconds_ = 0;    // of the chain in hand
  Measurements measurements_;
};

}  // namespace experiments
