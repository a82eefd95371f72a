// Computes probes: the first samples of some ensembles, and of chains only the first steps.
#pragma once

#include <atomic>
#include <functional>
#include <future>
#include <mutex>

#include "framework/plan/plan.hpp"
#include "framework/plan/shard.hpp"

namespace experiments {

/// Some samples of an ensemble, which is given by its place in the plan.
struct ProbedSamples {
  std::size_t ensemble = 0;
  Range range;
};

struct ProbePass {
  /// Gives the next samples, or none. It is called on another thread, with the seconds so far.
  std::function<std::optional<ProbedSamples>(double seconds)> next;
  double deadline = 0;          ///< in seconds
  bool reloads_chains = false;  ///< each is saved and loaded again several times on its way
};

struct ProbeFindings {
  Probes probes;
  std::vector<ProbedSamples> samples;  ///< that were finished
  bool is_cut_short = false;
  std::exception_ptr failure;  ///< of the plug-in, on the samples after those
};

class Prober {
 public:
  /// The steps that it makes of each chain.
  static constexpr std::uint64_t chain_steps = 16;

  /// The plan needs its seed. A pass ends early if `should_stop`.
  Prober(Plan plan, std::function<bool()> should_stop);

  /// With a new measurer, and so for Python in a new process.
  ProbeFindings run(const ProbePass& pass);

  /// True while a sample of a pass that was cut short runs on, which C code cannot be kept from.
  /// Until then, no further pass finds anything, and the destructor waits.
  [[nodiscard]] bool is_busy() const;

 private:
  void compute(const ProbePass& pass);

  Plan plan_;
  std::function<bool()> should_stop_;
  std::atomic<bool> is_halted_ = false;
  std::mutex mutex_;
  ProbeFindings findings_;
  std::future<void> work_;  // last, since it uses the others
};

}  // namespace experiments
