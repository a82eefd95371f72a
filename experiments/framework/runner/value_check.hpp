// Checks that a job's plug-ins give the values that they gave, and that those depend on the seed
// alone. docs/extending.md says what it cannot see.
#pragma once

#include "framework/runner/options.hpp"
#include "framework/scheduling/prober.hpp"

namespace experiments {

class ValueCheck {
 public:
  /// The plan needs its seed. `workers` is about the number of threads on all ranks.
  ValueCheck(const Plan& plan, const RunOptions& options, std::uint64_t workers,
             const std::function<bool()>& should_stop);

  /// The plan's record, with what the plug-ins give now. It takes the first probes of a new job.
  /// Refuses values that have changed, and a chain whose saved state is incomplete.
  ValueRecord run();
  /// Only compares with the probes that the plan has.
  ValueRecord run_on_other_rank();

  [[nodiscard]] bool is_busy() const { return prober_.is_busy(); }

 private:
  [[nodiscard]] std::vector<ProbedSamples> stored_samples() const;
  [[nodiscard]] ProbePass first_pass() const;
  /// For a pass that may take so long, unless the time limit is short.
  [[nodiscard]] double deadline(double seconds) const;
  /// How many probed samples would take as long as the ensemble's part of this run.
  [[nodiscard]] double length_in_probes(std::size_t ensemble) const;
  ProbeFindings repeat(std::vector<ProbedSamples> samples, bool reloads_chains = false);
  /// Adds a warning if any of so many further passes, in another order, gives other values.
  void check_repeats(const ProbeFindings& found, int passes, ValueRecord& now);
  void check_saved_state(const ProbeFindings& found);
  ValueRecord compare_with_stored(const ProbeFindings& found, ValueRecord now);

  const Plan& plan_;
  const RunOptions& options_;
  std::uint64_t workers_;
  std::function<bool()> should_stop_;
  Prober prober_;
};

}  // namespace experiments
