#include "framework/runner/follower.hpp"

#include <algorithm>
#include <thread>
#include <utility>

#include "framework/base/format.hpp"
#include "framework/ranks/listening_clock.hpp"
#include "framework/runner/signals.hpp"
#include "framework/runner/value_check.hpp"
#include "framework/scheduling/thread_pool.hpp"
#include "framework/storage/bytes.hpp"

namespace experiments {
namespace {

/// The leader's functions, from this rank's own copies of their files.
PluginRecord loaded(const PluginRecord& of_leader) {
  PluginRecord record{of_leader.present()};
  std::vector<Path> files;
  for (const PluginFunction& function : record.versions) {
    if (std::ranges::count(files, Path(function.file)) == 0) files.emplace_back(function.file);
  }
  const PluginRecord own = load_plugins(files);
  for (PluginFunction& function : record.versions) {
    const PluginFunction* const twin = own.find(function.name);
    if (twin == nullptr || twin->digest != function.digest)
      refuse("{} is not the same code as on rank 0; every rank must see the same {}",
             function.title(), function.file);
    function.plugin = twin->plugin;
  }
  return record;
}

class Follower {
 public:
  Follower(const RunOptions& options, Cluster& cluster) : options_(options), cluster_(cluster) {}

  void run() {
    allow_for_stopping(std::chrono::seconds(70));  // longer than the leader can take
    while (!is_halted_ || (pool_ && !pool_->is_idle())) {
      try {
        serve();
      } catch (const std::exception&) {
        const Failure failure = current_failure();
        const std::string message =
            fmt::format("rank {} on {}: {}", cluster_.rank(), host_name(), failure.message);
        send(Topic::failure, ByteWriter().number(failure.status).text(message).bytes());
      }
    }
    send(Topic::done);
  }

 private:
  void serve() {
    if (pool_) {
      for (const MeasuredBlock& measured : pool_->collect(cluster_.pause()))
        send(Topic::measured, ByteWriter()
                                  .number(measured.ensemble)
                                  .measured_block(measured)
                                  .timing(measured.whole)
                                  .timing(measured.timing)
                                  .chains(measured.chains)
                                  .range(measured.left)
                                  .bytes());
    } else {
      std::this_thread::sleep_for(cluster_.pause());
    }
    while (const auto message = cluster_.receive()) handle(*message);
    if (!pool_) return;  // the leader may take any time to read its files

    if (const auto signal = stop_signal(); signal && !std::exchange(has_asked_to_stop_, true))
      send(Topic::stop, *signal);
    if (since_spoken_.seconds() > options_.rank_timeout / 4) send(Topic::alive);
    if (!is_halted_ && clock_.now() - heard_at_ > patience()) {
      note(fmt::format("error: rank {} has not heard from rank 0 for {:g} s; ending the job",
                       cluster_.rank(), patience()));
      cluster_.abort(exit_status::failed);
    }
  }

  /// Rank 1 gives up on a silent leader first, so that there is one message and one abort. The
  /// others follow only if it was lost too.
  [[nodiscard]] double patience() const {
    return options_.rank_timeout * (cluster_.rank() == 1 ? 1 : 3);
  }

  void handle(const Message& message) {
    heard_at_ = clock_.now();
    ByteReader reader(message.body);
    if (message.topic == Topic::start) {
      const std::string_view config = reader.text();
      plan_ = read_plan(
          config, "the leader's config",
          {.stored = loaded(reader.plugins()), .layout = StoredLayout::parse(reader.text())});
      plan_.plugins.values = ValueRecord::parse(reader.text());
      plan_.accepts_changed_code = options_.overrides.accepts_changed_code;
      if (reader.text() != options_.shard.name()) {
        refuse(
            "its --shard is not that of rank 0; all ranks work on one shard, so start different "
            "shards as separate jobs, or with --no-mpi");
      }
      if (const auto request = reader.text();
          request != options_.request() && cluster_.rank() < 4) {
        warn(fmt::format(
            "rank {} was given {}, but all ranks work on the job of rank 0, {}; for a job "
            "each, pass --no-mpi",
            cluster_.rank(), in_quotes(options_.request()), in_quotes(request)));
      }
      const int threads = choose_threads(options_, plan_, cluster_);
      shard_.assignment = reader.assignment();
      const ValueRecord values = check_values();
      pool_.emplace(plan_, shard_, threads);
      send(Topic::ready, ByteWriter().number(threads).text(values.text()).bytes());
    } else if (message.topic == Topic::block) {
      pool_.value().give(
          {reader.number(), reader.range(), reader.chains(), reader.real(), reader.real()});
    } else if (message.topic == Topic::halt) {
      is_halted_ = true;
      if (pool_) pool_->halt();
    }
  }

  /// Without the probes, which the leader has.
  ValueRecord check_values() {
    if (plan_.plugins.versions.empty()) return {};
    const auto should_stop = [&] {
      if (since_spoken_.seconds() > options_.rank_timeout / 4) send(Topic::alive);
      return stop_signal().has_value();
    };
    ValueRecord values = ValueCheck(plan_, options_, 1, should_stop).run_on_other_rank();
    values.probes.clear();
    heard_at_ = clock_.now();
    return values;
  }

  void send(Topic topic, std::string body = "") {
    cluster_.send({0, topic, std::move(body)});
    since_spoken_ = {};
  }

  const RunOptions& options_;
  Cluster& cluster_;
  Plan plan_;
  Shard shard_ = options_.shard;
  std::optional<ThreadPool> pool_;
  ListeningClock clock_{options_.rank_timeout};
  double heard_at_ = 0;
  Stopwatch since_spoken_;
  bool has_asked_to_stop_ = false;
  bool is_halted_ = false;
};

}  // namespace

void follow(const RunOptions& options, Cluster& cluster) { Follower(options, cluster).run(); }

}  // namespace experiments
