#include "runner/team.hpp"

#include <thread>

#include "storage/bytes.hpp"

namespace experiments {

Team::Team(const RunOptions& options, Cluster& cluster)
    : options_(options), cluster_(cluster), members_(cluster.size()) {}

Team::~Team() {
  while (!has_lost_a_rank_) {
    try {
      dismiss([](const Harvest& /*harvest*/) {});
      return;
    } catch (const std::exception&) {
      // The first failure has been reported. Other ranks often repeat it.
    }
  }
  cluster_.abort(exit_status::failed);  // MPI cannot end in order without every rank
}

void Team::start(const Plan& plan, int own_threads) {
  plan_ = &plan;
  const std::string body =
      ByteWriter().text(plan.config()).text(options_.shard.name()).text(options_.request()).bytes();
  for (int rank = 1; rank < cluster_.size(); ++rank) {
    members_[rank].heard_at = clock_.now();
    tell(rank, Topic::start, body);
  }
  crew_.emplace(plan, options_.shard, own_threads);
  hear({0, Topic::ready, ByteWriter().number(own_threads).bytes()}, {});
  while (ready_ < cluster_.size()) gather({});
}

void Team::deal(Scheduler& scheduler) {
  for (const bool will_wait : {false, true}) {
    const std::set<int>& ranks = will_wait ? with_room_ : with_idle_threads_;
    while (!ranks.empty()) {
      const auto block = scheduler.next(will_wait);
      if (!block) return;
      const int rank = *ranks.begin();
      count_blocks(rank, +1);
      if (rank == 0) {
        crew_->give(*block);
      } else {
        tell(rank, Topic::block,
             ByteWriter()
                 .number(block->ensemble)
                 .number(block->range.first)
                 .number(block->range.count)
                 .bytes());
      }
    }
  }
}

void Team::gather(const Sink& sink) {
  const auto pause =
      std::exchange(has_backlog_, false) ? std::chrono::microseconds(0) : cluster_.pause();
  if (crew_) {
    for (Harvest& harvest : crew_->collect(pause)) {
      count_blocks(0, -1);
      sink(std::move(harvest));
    }
  } else {
    std::this_thread::sleep_for(pause);
  }
  say_alive();
  // A bounded number, so that a flood of harvests does not hold up the dealing of new blocks.
  for (int heard = 0; heard < 64; ++heard) {
    const auto message = cluster_.receive();
    if (!message) return call_roll();
    hear(*message, sink);
  }
  has_backlog_ = true;
}

bool Team::dismiss(const Sink& sink, const std::function<bool()>& is_out_of_time) {
  if (!std::exchange(is_dismissed_, true)) {
    if (crew_) crew_->halt();
    for (int rank = 1; rank < cluster_.size(); ++rank) {
      members_[rank].heard_at = clock_.now();
      tell(rank, Topic::halt);
    }
  }
  while (!has_lost_a_rank_ && (done_ + 1 < cluster_.size() || (crew_ && !crew_->is_idle()))) {
    if (is_out_of_time && is_out_of_time()) return false;
    gather(sink);
  }
  return true;
}

void Team::tell(int rank, Topic topic, std::string body) {
  cluster_.send({rank, topic, std::move(body)});
}

void Team::hear(const Message& message, const Sink& sink) {
  Member& member = members_[message.rank];
  member.heard_at = clock_.now();
  ByteReader reader(message.body);
  if (message.topic == Topic::ready) {
    member.threads = static_cast<int>(reader.number());
    threads_ += member.threads;
    ++ready_;
    count_blocks(message.rank, 0);
  } else if (message.topic == Topic::harvest) {
    count_blocks(message.rank, -1);
    const std::size_t ensemble = reader.number();
    sink(reader.harvest(*plan_, ensemble));
  } else if (message.topic == Topic::stop) {
    stop_request_ = message.body;
  } else if (message.topic == Topic::done) {
    member.is_done = true;
    ++done_;
  } else if (message.topic == Topic::failure) {
    if (reader.number() == exit_status::bad_usage) refuse("{}", reader.text());
    fail("{}", reader.text());
  }
}

void Team::count_blocks(int rank, int change) {
  Member& member = members_[rank];
  member.blocks += change;
  const auto update = [&](std::set<int>& ranks, int limit) {
    if (member.blocks < limit) {
      ranks.insert(rank);
    } else {
      ranks.erase(rank);
    }
  };
  update(with_idle_threads_, member.threads);
  update(with_room_, 2 * member.threads);
}

void Team::say_alive() {
  if (is_dismissed_ || since_alive_.seconds() < options_.rank_timeout / 4) return;
  since_alive_ = {};
  for (int rank = 1; rank < cluster_.size(); ++rank) tell(rank, Topic::alive);
}

void Team::call_roll() {
  if (since_roll_call_.seconds() < options_.rank_timeout / 16) return;
  since_roll_call_ = {};
  const double now = clock_.now();
  for (int rank = 1; rank < cluster_.size(); ++rank) {
    const Member& member = members_[rank];
    if (!member.is_done && now - member.heard_at > options_.rank_timeout) {
      has_lost_a_rank_ = true;
      fail("rank {} has been silent for {:g} s", rank, options_.rank_timeout);
    }
  }
}

}  // namespace experiments
