// Measures blocks, on one thread.
#pragma once

#include <atomic>
#include <memory>
#include <vector>

#include "framework/scheduling/scheduler.hpp"

namespace experiments {

class Worker {
 public:
  /// The plan, which needs its seed, and the shard must outlive it.
  Worker(const Plan& plan, const Shard& shard) : plan_(plan), shard_(shard) {}

  /// Measures the block or, if `halted` becomes true, only a start of it.
  MeasuredBlock measure(const Block& block, const std::atomic<bool>& halted);

 private:
  void accumulate(std::size_t rows, MeasuredBlock& measured);

  const Plan& plan_;
  const Shard& shard_;
  std::size_t ensemble_ = 0;
  std::unique_ptr<Measurer> measurer_;  // for that ensemble
  bool is_warming_up_ = false;          // the first call of users' code may import or compile
  Measurements measurements_;
};

}  // namespace experiments
