#include "framework/ranks/dispatcher.hpp"

#include <thread>

#include "framework/base/errors.hpp"
#include "framework/plan/layout.hpp"
#include "framework/storage/bytes.hpp"

namespace experiments {

Dispatcher::Dispatcher(Cluster& cluster, double rank_timeout)
    : cluster_(cluster), rank_timeout_(rank_timeout), ranks_(cluster.size()) {}

Dispatcher::~Dispatcher() {
  while (!has_lost_a_rank_) {
    try {
      halt([](const MeasuredBlock& /*measured*/) {});
      return;
    } catch (const std::exception&) {
      // The first failure has been reported. Other ranks often repeat it.
    }
  }
  cluster_.abort(exit_status::failed);  // MPI cannot end in order without every rank
}

void Dispatcher::start(const Plan& plan, const Shard& shard, std::string_view request,
                       int own_threads) {
  plan_ = &plan;
  const std::string body = ByteWriter()
                               .text(plan.config())
                               .plugins(plan.plugins)
                               .text(layout_of(plan).text())
                               .text(plan.plugins.values.text())
                               .text(shard.name())
                               .text(request)
                               .assignment(shard.assignment)
                               .bytes();
  for (int rank = 1; rank < cluster_.size(); ++rank) {
    ranks_[rank].heard_at = clock_.now();
    send(rank, Topic::start, body);
  }
  pool_.emplace(plan, shard, own_threads);
  handle({0, Topic::ready, ByteWriter().number(own_threads).bytes()}, {});
  while (ready_ < cluster_.size()) collect({});
}

void Dispatcher::dispatch(Scheduler& scheduler, const std::function<void(Block&)>& prepare) {
  for (const bool will_wait : {false, true}) {
    const std::set<int>& ranks = will_wait ? with_room_ : with_idle_threads_;
    while (!ranks.empty()) {
      auto block = scheduler.next(will_wait);
      if (!block) return;
      if (prepare) prepare(*block);
      const int rank = *ranks.begin();
      count_blocks(rank, +1);
      if (rank == 0) {
        pool_->give(std::move(*block));
      } else {
        send(rank, Topic::block,
             ByteWriter()
                 .number(block->ensemble)
                 .range(block->range)
                 .chains(block->chains)
                 .real(block->seconds)
                 .real(block->most_seconds)
                 .bytes());
      }
    }
  }
}

void Dispatcher::collect(const Sink& sink) {
  const auto pause =
      std::exchange(has_backlog_, false) ? std::chrono::microseconds(0) : cluster_.pause();
  if (pool_) {
    for (MeasuredBlock& measured : pool_->collect(pause)) {
      count_blocks(0, -1);
      sink(std::move(measured));
    }
  } else {
    std::this_thread::sleep_for(pause);
  }
  say_alive();
  // A bounded number, so that a flood of measured blocks does not hold up new ones.
  for (int heard = 0; heard < 64; ++heard) {
    const auto message = cluster_.receive();
    if (!message) return check_for_silence();
    handle(*message, sink);
  }
  has_backlog_ = true;
}

bool Dispatcher::halt(const Sink& sink, const std::function<bool()>& is_out_of_time) {
  if (!std::exchange(is_halted_, true)) {
    if (pool_) pool_->halt();
    for (int rank = 1; rank < cluster_.size(); ++rank) {
      ranks_[rank].heard_at = clock_.now();
      send(rank, Topic::halt);
    }
  }
  while (!has_lost_a_rank_ && (done_ + 1 < cluster_.size() || (pool_ && !pool_->is_idle()))) {
    if (is_out_of_time && is_out_of_time()) return false;
    collect(sink);
  }
  pool_.reset();  // and with it the workers' memory
  return true;
}

void Dispatcher::send(int rank, Topic topic, std::string body) {
  cluster_.send({rank, topic, std::move(body)});
}

void Dispatcher::handle(const Message& message, const Sink& sink) {
  RankState& state = ranks_[message.rank];
  state.heard_at = clock_.now();
  ByteReader reader(message.body);
  if (message.topic == Topic::ready) {
    state.threads = static_cast<int>(reader.number());
    if (!reader.is_at_end()) values_of_ranks_.inherit(ValueRecord::parse(reader.text()));
    threads_ += state.threads;
    ++ready_;
    count_blocks(message.rank, 0);
  } else if (message.topic == Topic::measured) {
    count_blocks(message.rank, -1);
    MeasuredBlock measured = reader.measured_block(*plan_, reader.number());
    measured.whole = reader.timing();
    measured.timing = reader.timing();
    measured.chains = reader.chains();
    measured.left = reader.range();
    sink(std::move(measured));
  } else if (message.topic == Topic::stop) {
    stop_request_ = message.body;
  } else if (message.topic == Topic::done) {
    state.is_done = true;
    ++done_;
  } else if (message.topic == Topic::failure) {
    if (reader.number() == exit_status::bad_usage) refuse("{}", reader.text());
    fail("{}", reader.text());
  }
}

void Dispatcher::count_blocks(int rank, int change) {
  RankState& state = ranks_[rank];
  state.blocks += change;
  const auto update = [&](std::set<int>& ranks, int limit) {
    if (state.blocks < limit) {
      ranks.insert(rank);
    } else {
      ranks.erase(rank);
    }
  };
  update(with_idle_threads_, state.threads);
  update(with_room_, 2 * state.threads);
}

void Dispatcher::say_alive() {
  if (is_halted_ || since_alive_.seconds() < rank_timeout_ / 4) return;
  since_alive_ = {};
  for (int rank = 1; rank < cluster_.size(); ++rank) send(rank, Topic::alive);
}

void Dispatcher::check_for_silence() {
  if (since_check_.seconds() < rank_timeout_ / 16) return;
  since_check_ = {};
  const double now = clock_.now();
  for (int rank = 1; rank < cluster_.size(); ++rank) {
    const RankState& state = ranks_[rank];
    if (!state.is_done && now - state.heard_at > rank_timeout_) {
      has_lost_a_rank_ = true;
      fail("rank {} has been silent for {:g} s", rank, rank_timeout_);
    }
  }
}

}  // namespace experiments
