// The ranks of a job, and messages between them. A plain run is a cluster of one, and starts no
// MPI. Only the main thread may use it.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "framework/base/machine.hpp"

namespace experiments {

/// Rank 0 leads: it alone reads the config and writes files.
enum class Topic : std::uint8_t {
  // From the leader.
  start,  ///< the config, its plug-ins, the shard, and what the command line asked for
  block,
  halt,
  // To the leader.
  ready,  ///< the number of threads
  measured,
  stop,     ///< why the job should save and stop
  failure,  ///< an exit status and a message
  done,     ///< the answer to halt, and the rank's last message
  // Either way.
  alive,
};

struct Message {
  int rank = 0;  ///< at the other end
  Topic topic = Topic::alive;
  std::string body;
};

class Cluster {
 public:
  virtual ~Cluster() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  [[nodiscard]] virtual Neighbours neighbours() const = 0;

  /// Neither of these waits. Messages between two ranks keep their order.
  virtual void send(Message message) = 0;
  virtual std::optional<Message> receive() = 0;
  /// How long to sleep before calling `receive` again.
  [[nodiscard]] virtual std::chrono::microseconds pause() const = 0;

  /// Ends every rank at once, for when one no longer answers.
  [[noreturn]] virtual void abort(int status) = 0;
};

struct ClusterOptions {
  bool is_wanted = true;
  bool is_shard = false;          ///< the process has a file of its own to write
  std::optional<double> timeout;  ///< in seconds; by default it grows with the ranks
};

/// Refuses to go on if a launcher started several ranks that cannot talk, since all would write the
/// same file.
std::unique_ptr<Cluster> join_cluster(const ClusterOptions& cluster_options);

/// Starts MPI. In a build without it, this gives null and `has_mpi` is false.
std::unique_ptr<Cluster> start_mpi();
extern const bool has_mpi;

}  // namespace experiments
