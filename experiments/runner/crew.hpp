// The worker threads of one process. The thread that owns the crew only feeds it, and mostly
// sleeps.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "runner/scheduler.hpp"

namespace experiments {

class Crew {
 public:
  /// The plan and the shard must outlive it.
  Crew(const Plan& plan, const Shard& shard, int threads);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew() { halt(); }

  void give(const Block& block);

  /// The harvests that are ready, after waiting up to `patience` for one. Rethrows, once, what a
  /// worker threw.
  std::vector<Harvest> collect(std::chrono::microseconds patience);

  /// Drops the blocks that wait, and cuts short those under way.
  void halt();
  /// True when nothing is under way or left to collect.
  [[nodiscard]] bool is_idle() const;

 private:
  void work(const Plan& plan, const Shard& shard);
  void report(std::exception_ptr failure);

  mutable std::mutex mutex_;
  std::condition_variable has_block_;
  std::condition_variable has_news_;
  std::deque<Block> blocks_;
  std::vector<Harvest> harvests_;
  std::exception_ptr failure_;
  int busy_ = 0;
  std::atomic<bool> halted_ = false;
  std::jthread foreman_;  // last, so that it is joined before the rest goes
};

}  // namespace experiments
