// The leader's view of all the workers: its own crew and those of the other ranks, alike.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "runner/crew.hpp"
#include "runner/listening_clock.hpp"
#include "runner/options.hpp"

namespace experiments {

class Team {
 public:
  using Sink = std::function<void(Harvest)>;

  Team(const RunOptions& options, Cluster& cluster);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  /// Releases the other ranks, if `dismiss` has not. If one has fallen silent, ends the job at
  /// once.
  ~Team();

  /// Starts every crew, and waits until all are ready. The plan must outlive the team.
  void start(const Plan& plan, int own_threads);
  [[nodiscard]] int threads() const { return threads_; }

  /// Gives out blocks until every thread has one in hand and one waiting.
  void deal(Scheduler& scheduler);

  /// Waits a moment, and passes on the harvests that have come. Throws what any worker or rank
  /// threw.
  void gather(const Sink& sink);

  /// The name of a signal that another rank received.
  [[nodiscard]] const std::optional<std::string>& stop_request() const { return stop_request_; }

  /// Stops all work, and passes on what was under way. False if time ran out first: a sample cannot
  /// be interrupted, so then only `Cluster::abort` ends the workers.
  bool dismiss(const Sink& sink, const std::function<bool()>& is_out_of_time = {});

 private:
  struct Member {
    int threads = 0;
    int blocks = 0;  // given, and not yet back
    double heard_at = 0;
    bool is_done = false;
  };

  void tell(int rank, Topic topic, std::string body = "");
  void hear(const Message& message, const Sink& sink);
  void count_blocks(int rank, int change);
  void say_alive();
  /// Only for when no message is waiting, since a rank that seems silent may have sent it.
  void call_roll();

  const RunOptions& options_;
  Cluster& cluster_;
  const Plan* plan_ = nullptr;
  std::optional<Crew> crew_;
  std::vector<Member> members_;
  std::set<int> with_idle_threads_;
  std::set<int> with_room_;
  int threads_ = 0;
  int ready_ = 0;
  int done_ = 0;
  std::optional<std::string> stop_request_;
  ListeningClock clock_{options_.rank_timeout};
  Stopwatch since_alive_;
  Stopwatch since_roll_call_;
  bool has_backlog_ = false;
  bool is_dismissed_ = false;
  bool has_lost_a_rank_ = false;
};

}  // namespace experiments
