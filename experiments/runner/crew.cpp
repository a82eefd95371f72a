#include "runner/crew.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <utility>

#include "runner/worker.hpp"

namespace experiments {

Crew::Crew(const Plan& plan, const Shard& shard, int threads)
    : foreman_([this, &plan, &shard, threads] {
        try {
          const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism,
                                              threads);
          tbb::task_arena(threads).execute([&] {
            tbb::parallel_for(
                0, threads, [&](int /*worker*/) { work(plan, shard); }, tbb::simple_partitioner());
          });
        } catch (...) {
          report(std::current_exception());
        }
      }) {}

void Crew::work(const Plan& plan, const Shard& shard) {
  std::unique_lock guard(mutex_);
  Worker worker(plan, shard);
  while (true) {
    has_block_.wait(guard, [&] { return halted_ || !blocks_.empty(); });
    if (halted_) return;
    const Block block = blocks_.front();
    blocks_.pop_front();
    ++busy_;
    guard.unlock();
    std::optional<Harvest> harvest;
    try {
      harvest = worker.measure(block, halted_);
    } catch (...) {
      report(std::current_exception());
    }
    guard.lock();
    if (harvest) harvests_.push_back(std::move(*harvest));
    --busy_;
    has_news_.notify_one();
  }
}

void Crew::report(std::exception_ptr failure) {
  halt();
  const std::lock_guard guard(mutex_);
  if (!failure_) failure_ = std::move(failure);
  has_news_.notify_one();
}

void Crew::give(const Block& block) {
  const std::lock_guard guard(mutex_);
  blocks_.push_back(block);
  has_block_.notify_one();
}

std::vector<Harvest> Crew::collect(std::chrono::microseconds patience) {
  std::unique_lock guard(mutex_);
  has_news_.wait_for(guard, patience, [&] { return failure_ || !harvests_.empty(); });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  return std::exchange(harvests_, {});
}

void Crew::halt() {
  const std::lock_guard guard(mutex_);
  halted_ = true;
  has_block_.notify_all();
}

bool Crew::is_idle() const {
  const std::lock_guard guard(mutex_);
  return busy_ == 0 && harvests_.empty() && !failure_ && (halted_ || blocks_.empty());
}

}  // namespace experiments
