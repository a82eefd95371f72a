// All that has been measured along one chain.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "animals/chains/time_series.hpp"

namespace animals {

class ChainAverages {
 public:
  /// For a chain whose measurements go elsewhere.
  ChainAverages() = default;
  /// The names let it load what was saved with the same observables in another order. Each scalar
  /// starts as a copy of `empty`.
  ChainAverages(std::vector<std::string> scalars, std::vector<std::string> profiles,
                const TimeSeries& empty);

  void add_scalar(std::size_t number, double value) { scalars_[number].add(value); }

  template <class Number>
  void add_profile(std::size_t number, std::span<const Number> values) {
    auto& [sums, count] = profiles_[number];
    if (sums.size() < values.size()) sums.resize(values.size());
    for (std::size_t bin = 0; bin < values.size(); ++bin)
      sums[bin] += static_cast<double>(values[bin]);
    ++count;
  }

  void clear();
  void save(StateWriter& saved) const;
  void load(StateReader& saved);

  [[nodiscard]] const TimeSeries& scalar(std::size_t number) const { return scalars_[number]; }
  [[nodiscard]] std::vector<double> mean_profile(std::size_t number) const;

 private:
  struct ProfileTotal {
    std::vector<double> sums;
    std::uint64_t count = 0;
  };

  std::vector<std::string> scalar_names_;
  std::vector<std::string> profile_names_;
  std::vector<TimeSeries> scalars_;
  std::vector<ProfileTotal> profiles_;
};

}  // namespace animals
