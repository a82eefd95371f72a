// How to run a config. Nothing here but the overrides can change a result.
#pragma once

#include <limits>
#include <optional>

#include "framework/base/environment.hpp"
#include "framework/plan/read_plan.hpp"
#include "framework/plan/shard.hpp"
#include "framework/ranks/cluster.hpp"

namespace experiments {

struct RunOptions {
  Path config;
  Overrides overrides;
  Shard shard;
  std::optional<int> threads;  ///< for each rank
  bool overwrite = false;
  bool dry_run = false;
  bool quiet = false;
  bool prints_events = false;  ///< as lines of JSON, for another program to read
  std::optional<int> parent;   ///< the process whose end stops the run
  ClusterOptions cluster_options;

  // In seconds.
  double time_limit = std::numeric_limits<double>::infinity();
  double checkpoint_every = 300;
  double rank_timeout = 600;

  Stopwatch since_start;

  /// The config and the overrides, as they might be typed.
  [[nodiscard]] std::string request() const;
};

/// This rank's number of threads. Refuses if they do not fit in memory, and warns if they outnumber
/// its cores.
int choose_threads(const RunOptions& options, const Plan& plan, const Cluster& cluster);

}  // namespace experiments
