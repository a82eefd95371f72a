#include "runner/cluster.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/environment.hpp"
#include "base/errors.hpp"

namespace experiments {
namespace {

class SingleProcess : public Cluster {
 public:
  [[nodiscard]] int rank() const override { return 0; }
  [[nodiscard]] int size() const override { return 1; }
  [[nodiscard]] Neighbours neighbours() const override {
    const auto processors = static_cast<int>(std::ranges::count(allowed_processors(), 1));
    return {1, processors, processors};
  }
  void send(Message /*message*/) override { throw std::logic_error("there is no other rank"); }
  std::optional<Message> receive() override { return std::nullopt; }
  [[nodiscard]] std::chrono::microseconds pause() const override {
    return std::chrono::milliseconds(20);
  }
  [[noreturn]] void abort(int status) override { std::_Exit(status); }
};

/// SLURM_NTASKS is not among these: it is also set for a plain command in a batch script.
std::uint64_t ranks_launched() {
  for (const char* name :
       {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const auto ranks = environment_number(name)) return *ranks;
  }
  return 1;
}

}  // namespace

std::unique_ptr<Cluster> join_cluster() {
  const std::uint64_t ranks = ranks_launched();
  if (ranks <= 1) return std::make_unique<SingleProcess>();
  if (!has_mpi) {
    refuse(
        "started as {} ranks, but this build has no MPI; rebuild with MPI, start one process, or "
        "split the job with --shard",
        ranks);
  }
  auto cluster = start_mpi();
  if (cluster->size() == 1) {
    refuse(
        "started as {} ranks, but MPI sees only one; try srun --mpi=pmix, or the mpirun of the MPI "
        "that this was built with",
        ranks);
  }
  return cluster;
}

}  // namespace experiments
