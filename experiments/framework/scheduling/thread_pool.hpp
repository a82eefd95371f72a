// The worker threads of one process. The thread that owns the pool only feeds it, and mostly
// sleeps.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <queue>
#include <vector>

#include "framework/scheduling/worker.hpp"

namespace experiments {

class ThreadPool {
 public:
  /// The plan and the shard must outlive it.
  ThreadPool(const Plan& plan, const Shard& shard, int threads);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  void give(Block block);

  /// The blocks that are measured, after waiting up to `patience` for one. Rethrows, once, what a
  /// worker threw.
  std::vector<MeasuredBlock> collect(std::chrono::microseconds patience);

  /// Drops the blocks that wait, and cuts short those under way.
  void halt() { halted_ = true; }
  /// True when nothing is under way or left to collect.
  [[nodiscard]] bool is_idle() const;

 private:
  struct Threads;  // TBB's
  struct Task;

  void measure(const Block& block);
  Block take_block();
  std::unique_ptr<Worker> take_worker();

  const Plan& plan_;
  const Shard& shard_;
  std::atomic<bool> halted_ = false;

  mutable std::mutex mutex_;
  std::condition_variable has_news_;
  std::vector<std::unique_ptr<Worker>> idle_workers_;  // which keep their memory
  std::queue<Block> waiting_;
  std::vector<MeasuredBlock> measured_;
  std::exception_ptr failure_;
  std::size_t unfinished_ = 0;

  std::unique_ptr<Threads> threads_;
};

}  // namespace experiments
