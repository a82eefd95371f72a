// Takes any Markov chain through its burn-in and its measurements. Where it pauses, and whether it
// is saved and loaded there, changes no value.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "animals/chains/markov_chain.hpp"
#include "animals/statistics/drift.hpp"

namespace animals {

/// After which steps a chain is measured.
struct ChainSchedule {
  std::uint64_t burn_in = 0;
  std::uint64_t measurements = 1;
  std::uint64_t first_gap = 0;  ///< between the burn-in and the first measurement
  /// From there, every `span` steps have `in_span` measurements.
  std::uint64_t span = 1;
  std::uint64_t in_span = 1;

  /// So many of the `states` that follow the burn-in, evenly spaced from the first.
  static ChainSchedule of_states(std::uint64_t burn_in, std::uint64_t states,
                                 std::uint64_t measured) {
    if (measured == states) return {burn_in, measured};
    return {burn_in, measured, 0, states, measured};
  }
  /// A measurement at the end of each sweep.
  static ChainSchedule of_sweeps(std::uint64_t burn_in, std::uint64_t sweeps,
                                 std::uint64_t steps_in_sweep = 1) {
    return {burn_in, sweeps, steps_in_sweep, steps_in_sweep};
  }

  [[nodiscard]] std::uint64_t step_of(std::uint64_t measurement) const {
    return burn_in + first_gap + measurement * span / in_span;
  }
  [[nodiscard]] std::uint64_t steps() const { return step_of(measurements - 1); }
};

class ChainDriver {
 public:
  /// The chain must outlive it.
  ChainDriver(MarkovChain& chain, const ChainSchedule& schedule, ChainAverages averages = {});

  void start(std::uint64_t index);
  /// In place of `start`. The schedule may have more measurements than that of the saved chain.
  void load(std::uint64_t index, std::string_view bytes);
  [[nodiscard]] std::string save() const;

  /// Makes at most so many steps, and fewer if the burn-in ends.
  void run(std::uint64_t steps);
  void run_to_end() {
    while (!is_finished()) run(std::numeric_limits<std::uint64_t>::max());
  }

  [[nodiscard]] bool is_burnt_in() const { return watched_ == watch_points_.size(); }
  [[nodiscard]] bool is_finished() const { return measured_ == schedule_.measurements; }
  /// Of the schedule.
  [[nodiscard]] std::uint64_t steps_made() const { return step_ - std::min(step_, start_steps_); }
  [[nodiscard]] const ChainAverages& averages() const { return averages_; }
  /// Of the watched quantities, as from `watch_burn_in`.
  [[nodiscard]] const std::vector<double>& stages() const { return stages_; }

 private:
  /// As far as the `allowance` goes, which it uses up. True if it gets there.
  bool advance_to(std::uint64_t step, std::uint64_t& allowance);

  MarkovChain& chain_;
  ChainSchedule schedule_;
  std::vector<WatchPoint> watch_points_;
  ChainAverages averages_;
  std::vector<double> stages_;
  std::uint64_t start_steps_ = 0;
  std::uint64_t step_ = 0;  // with those of the start
  std::uint64_t watched_ = 0;
  std::uint64_t measured_ = 0;
};

}  // namespace animals
