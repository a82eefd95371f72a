#include "framework/ranks/cluster.hpp"

#include <algorithm>
#include <cstdlib>
#include <future>
#include <thread>

#include "framework/base/environment.hpp"
#include "framework/base/errors.hpp"
#include "framework/ranks/launcher.hpp"

namespace experiments {
namespace {

class SingleProcess : public Cluster {
 public:
  [[nodiscard]] int rank() const override { return 0; }
  [[nodiscard]] int size() const override { return 1; }
  [[nodiscard]] Neighbours neighbours() const override { return alone_on_machine(); }
  void send(Message /*message*/) override { throw std::logic_error("there is no other rank"); }
  std::optional<Message> receive() override { return std::nullopt; }
  [[nodiscard]] std::chrono::microseconds pause() const override {
    return std::chrono::milliseconds(20);
  }
  [[noreturn]] void abort(int status) override { std::_Exit(status); }
};

constexpr auto alone = "to run it as one process, pass --no-mpi";

/// MPI waits for ever for a rank that was never started.
std::unique_ptr<Cluster> start_mpi_in_time(const Launch& launch, double seconds) {
  std::promise<void> started;
  const std::jthread watch([&, end = started.get_future()] {
    const auto ends_within = [&](double time) {
      return end.wait_for(std::chrono::duration<double>(time)) == std::future_status::ready;
    };
    const double quiet = std::min(5.0, seconds);
    if (ends_within(quiet)) return;
    if (environment_number("SLURM_PROCID").value_or(0) < 4)
      note(fmt::format("waiting for the other ranks, since {}; {}", launch.evidence, alone));
    if (ends_within(seconds - quiet)) return;
    note(fmt::format(
        "error: the other ranks did not join within {:g} s. If MPI is only slow to start, "
        "raise --rank-timeout; {}",
        seconds, alone));
    std::_Exit(exit_status::failed);
  });
  const auto promise = std::move(started);  // going before the watch does, it ends the wait
  return start_mpi();
}

}  // namespace

std::unique_ptr<Cluster> join_cluster(const ClusterOptions& cluster_options) {
  const auto launch = cluster_options.is_wanted ? detect_launch() : std::nullopt;
  if (!launch || (cluster_options.is_shard && !has_mpi)) return std::make_unique<SingleProcess>();
  const double seconds =
      cluster_options.timeout.value_or(60 + static_cast<double>(launch->ranks.value_or(5000)) / 10);
  auto cluster = has_mpi ? start_mpi_in_time(*launch, seconds) : std::make_unique<SingleProcess>();
  // A process that knows only that it is the first may well be the only one.
  if (cluster->size() > 1 || (!launch->ranks && (launch->is_first || cluster_options.is_shard)))
    return cluster;
  refuse("started as one of several ranks ({}), but {}; {}", launch->evidence,
         has_mpi ? "MPI sees only one. Try srun --mpi=pmix, or the mpirun of the MPI that this was "
                   "built with"
                 : "this build has no MPI. Build it with MPI, or split the job with --shard",
         alone);
}

}  // namespace experiments
