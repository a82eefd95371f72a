// What a kind of experiment gives the framework to run: something that measures samples.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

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
  /// One for each scalar, with a value for each sample. If the plan watches quantities, the columns
  /// of their stages follow.
  std::vector<std::vector<double>> columns;
  std::vector<std::vector<double>>
      states;  ///< for each scalar that keeps them, sample after sample
  std::vector<ProfileMeasurements> profiles;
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
  /// For samples that take long: it throws Halted when they are no longer wanted.
  animals::Heartbeat heartbeat() {
    return animals::Heartbeat([this] {
      if (is_halted_ != nullptr && *is_halted_) throw Halted();
    });
  }

 private:
  const std::atomic<bool>* is_halted_ = nullptr;
};

}  // namespace experiments
