// Sends blocks to the threads of all ranks, the leader's own among them, and collects them
// measured.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "framework/ranks/cluster.hpp"
#include "framework/ranks/listening_clock.hpp"
#include "framework/scheduling/thread_pool.hpp"

namespace experiments {

class Dispatcher {
 public:
  using Sink = std::function<void(MeasuredBlock)>;

  /// A rank that is silent for `rank_timeout` seconds is taken to be lost.
  Dispatcher(Cluster& cluster, double rank_timeout);
  Dispatcher(const Dispatcher&) = delete;
  Dispatcher& operator=(const Dispatcher&) = delete;
  /// Releases the other ranks, if `halt` has not. If one has fallen silent, ends the job at
  /// once.
  ~Dispatcher();

  /// Starts the threads of every rank, and waits until all are ready. The plan and the shard must
  /// outlive the dispatcher. A rank warns if its own command line has another `request`.
  void start(const Plan& plan, const Shard& shard, std::string_view request, int own_threads);
  [[nodiscard]] int threads() const { return threads_; }
  /// What the other ranks found when they checked the values of their plug-ins.
  [[nodiscard]] const ValueRecord& values_of_ranks() const { return values_of_ranks_; }

  /// Gives out blocks until every thread has one in hand and one waiting. `prepare` may
  /// change each before it goes.
  void dispatch(Scheduler& scheduler, const std::function<void(Block&)>& prepare = {});

  /// Waits a moment, and passes on the measured blocks that have come. Throws what any worker or
  /// rank threw.
  void collect(const Sink& sink);

  /// The name of a signal that another rank received.
  [[nodiscard]] const std::optional<std::string>& stop_request() const { return stop_request_; }

  /// Stops all work, and passes on what was under way. False if time ran out first: a sample cannot
  /// be interrupted, so then only `Cluster::abort` ends the workers.
  bool halt(const Sink& sink, const std::function<bool()>& is_out_of_time = {});

 private:
  struct RankState {
    int threads = 0;
    int blocks = 0;  // given, and not yet back
    double heard_at = 0;
    bool is_done = false;
  };

  void send(int rank, Topic topic, std::string body = "");
  void handle(const Message& message, const Sink& sink);
  void count_blocks(int rank, int change);
  void say_alive();
  /// Only for when no message is waiting, since a rank that seems silent may have sent it.
  void check_for_silence();

  Cluster& cluster_;
  double rank_timeout_;
  const Plan* plan_ = nullptr;
  std::optional<ThreadPool> pool_;
  std::vector<RankState> ranks_;
  std::set<int> with_idle_threads_;
  std::set<int> with_room_;
  int threads_ = 0;
  ValueRecord values_of_ranks_;
  int ready_ = 0;
  int done_ = 0;
  std::optional<std::string> stop_request_;
  ListeningClock clock_{rank_timeout_};
  Stopwatch since_alive_;
  Stopwatch since_check_;
  bool has_backlog_ = false;
  bool is_halted_ = false;
  bool has_lost_a_rank_ = false;
};

}  // namespace experiments
