// What a kind of experiment gives the framework to run: something that measures samples.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "animals/chains/diagnostics.hpp"
#include "animals/sampling/heartbeat.hpp"
#include "animals/statistics/moments.hpp"

namespace experiments {

/// One profile of some samples. It has counts or, if the plan says that it is real, values.
struct ProfileMeasurements {
  animals::BinMoments counts;
  std::vector<std::vector<double>> values;  ///< by bin

  void add_values(std::span<const double> of_one_sample) {
    if (values.size() < of_one_sample.size()) values.resize(of_one_sample.size());
    for (std::size_t bin = 0; bin < of_one_sample.size(); ++bin)
      values[bin].push_back(of_one_sample[bin]);
  }
};

struct Measurements {
  std::vector<std::vector<double>> columns;  ///< for each scalar, a value for each sample
  std::vector<ProfileMeasurements> profiles;
  // Of Markov chains.
  std::vector<std::vector<double>> states;  ///< for each scalar, sample after sample
  std::vector<std::vector<double>> stages;  ///< columns, as Accumulator has their sums
  std::vector<animals::ChainSums> chains;   ///< likewise

  void add_scalar(std::size_t number, double value) { columns[number].push_back(value); }
  void add_profile(std::size_t number, std::span<const double> values) {
    profiles[number].add_values(values);
  }
  void add_profile(std::size_t number, std::span<const std::int64_t> counts) {
    profiles[number].counts.add(counts);
  }
};

/// Where an observable's values go: the number of its scalar, or of its profile.
struct Slot {
  std::size_t number = 0;
  bool is_profile = false;

  /// To Measurements or to ChainAverages.
  template <class Destination>
  void add(std::span<const double> values, Destination& to) const {
    is_profile ? to.add_profile(number, values) : to.add_scalar(number, values.front());
  }
};

/// Measures the samples of one ensemble. Each thread has its own.
class Measurer {
 public:
  virtual ~Measurer() = default;

  /// Adds `count` samples from `first`. A sample's values depend on the seed and its index alone.
  virtual void measure(std::uint64_t first, std::uint64_t count, Measurements& measurements) = 0;

  /// What `measure` may throw once the flag is set. The measurer is then not used again.
  struct Halted {};
  void halt_when(const std::atomic<bool>& flag) { is_halted_ = &flag; }

 protected:
  [[nodiscard]] bool is_halted() const { return is_halted_ != nullptr && *is_halted_; }
  /// For samples that take long: it throws Halted when they are no longer wanted.
  animals::Heartbeat heartbeat() {
    return animals::Heartbeat([this] {
      if (is_halted()) throw Halted();
    });
  }

 private:
  const std::atomic<bool>* is_halted_ = nullptr;
};

}  // namespace experiments
