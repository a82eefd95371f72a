#include "framework/scheduling/thread_pool.hpp"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <utility>

namespace experiments {

struct ThreadPool::Threads {
  /// TBB counts the owner's thread too, though it takes no place in the arena.
  explicit Threads(int count)
      : allowance(tbb::global_control::max_allowed_parallelism, count + 1), arena(count, 0) {}

  tbb::global_control allowance;
  tbb::task_arena arena;
};

/// Not a lambda, so that tests/support/tbb.supp can name it. Its block passes through the mutex,
/// because the thread sanitizer cannot see how TBB hands over a task.
struct ThreadPool::Task {
  void operator()() const { pool->measure(pool->take_block()); }

  ThreadPool* pool;
};

ThreadPool::ThreadPool(const Plan& plan, const Shard& shard, int threads)
    : plan_(plan), shard_(shard), threads_(std::make_unique<Threads>(threads)) {}

ThreadPool::~ThreadPool() {
  halt();
  std::unique_lock guard(mutex_);
  has_news_.wait(guard, [&] { return unfinished_ == 0; });
}

void ThreadPool::give(Block block) {
  const std::lock_guard guard(mutex_);
  waiting_.push(std::move(block));
  threads_->arena.enqueue(Task{this});
  ++unfinished_;
}

Block ThreadPool::take_block() {
  const std::lock_guard guard(mutex_);
  Block block = std::move(waiting_.front());
  waiting_.pop();
  return block;
}

std::unique_ptr<Worker> ThreadPool::take_worker() {
  const std::lock_guard guard(mutex_);
  if (idle_workers_.empty()) return std::make_unique<Worker>(plan_, shard_);
  std::unique_ptr<Worker> worker = std::move(idle_workers_.back());
  idle_workers_.pop_back();
  return worker;
}

void ThreadPool::measure(const Block& block) {
  std::unique_ptr<Worker> worker;
  std::optional<MeasuredBlock> measured;
  std::exception_ptr failure;
  try {
    worker = take_worker();
    if (!halted_) measured = worker->measure(block, halted_);
  } catch (...) {
    failure = std::current_exception();
    halt();
  }
  const std::lock_guard guard(mutex_);
  if (worker) idle_workers_.push_back(std::move(worker));
  if (measured) measured_.push_back(std::move(*measured));
  if (!failure_) failure_ = std::move(failure);
  --unfinished_;
  has_news_.notify_one();
}

std::vector<MeasuredBlock> ThreadPool::collect(std::chrono::microseconds patience) {
  std::unique_lock guard(mutex_);
  has_news_.wait_for(guard, patience, [&] { return failure_ || !measured_.empty(); });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  return std::exchange(measured_, {});
}

bool ThreadPool::is_idle() const {
  const std::lock_guard guard(mutex_);
  return unfinished_ == 0 && measured_.empty() && !failure_;
}

}  // namespace experiments
