// Takes the values of observables into the measurements. Where a sample is several states of a
// chain, it takes their mean.
#pragma once

#include <span>
#include <vector>

#include "framework/plan/measurer.hpp"

namespace experiments {

/// Where an observable's values go: the number of its scalar, or of its profile.
struct Slot {
  std::size_t number = 0;
  bool is_profile = false;
};

class StateAverager {
 public:
  void begin(Measurements& measurements, std::uint64_t states, bool keeps_states = false) {
    keeps_states_ = keeps_states;
    measurements_ = &measurements;
    states_ = states;
    if (states == 1) return;
    scalars_.resize(measurements.columns.size());
    profiles_.resize(measurements.profiles.size());
  }

  void add_scalar(std::size_t number, double value) {
    if (states_ == 1) return measurements_->columns[number].push_back(value);
    if (keeps_states_) measurements_->states[number].push_back(value);
    auto& [sum, count] = scalars_[number];
    sum += value;
    if (++count < states_) return;
    measurements_->columns[number].push_back(sum / static_cast<double>(states_));
    scalars_[number] = {};
  }

  template <class Number>
  void add_profile(std::size_t number, std::span<const Number> values) {
    if constexpr (std::is_same_v<Number, double>) {
      if (states_ == 1) return measurements_->profiles[number].add_values(values);
    }
    if (profiles_.size() <= number) profiles_.resize(number + 1);
    auto& [sums, count] = profiles_[number];
    if (sums.size() < values.size()) sums.resize(values.size());
    for (std::size_t bin = 0; bin < values.size(); ++bin)
      sums[bin] += static_cast<double>(values[bin]);
    if (++count < states_) return;
    for (double& sum : sums) sum /= static_cast<double>(states_);
    measurements_->profiles[number].add_values(sums);
    profiles_[number] = {};
  }

  void add(Slot slot, std::span<const double> values) {
    slot.is_profile ? add_profile(slot.number, values) : add_scalar(slot.number, values.front());
  }

 private:
  /// Over the states of the present sample so far.
  template <class Sum>
  struct Partial {
    Sum sum{};
    std::uint64_t count = 0;
  };

  Measurements* measurements_ = nullptr;
  std::uint64_t states_ = 1;
  bool keeps_states_ = false;
  std::vector<Partial<double>> scalars_;
  std::vector<Partial<std::vector<double>>> profiles_;
};

}  // namespace experiments
