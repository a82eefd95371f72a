// What independent chains of one length show about one scalar: its autocorrelation time, a drift,
// and a gap between two starts. docs/diagnostics.md has the estimators.
#pragma once

#include <gmpxx.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "animals/chains/time_series.hpp"
#include "animals/statistics/moments.hpp"

namespace animals {

/// A difference counts from so many errors. Chance gives one once in 15,000 times.
inline constexpr double significant_errors = 4;

/// The one test of two starts, by Student's t. `gap` is between the means of the two groups of
/// chains, and `variance` is that within a group.
bool starts_differ(double gap, double variance, std::uint64_t firsts, std::uint64_t seconds);

/// Exact, so that they add up in any order. Unlike Moments, they take values of any size.
class ChainSums {
 public:
  /// The series must be binned. `start` is 0 or 1.
  void add(const TimeSeries& series, int start);
  void merge(const ChainSums& other);

  [[nodiscard]] std::string text() const;
  /// Throws std::runtime_error if `text` could not have given it.
  static ChainSums parse(std::string_view words);

  [[nodiscard]] std::uint64_t chains() const { return means_[0].count + means_[1].count; }
  /// Those in which the scalar never changed.
  [[nodiscard]] std::uint64_t stuck_chains() const { return stuck_chains_; }
  /// Of single states.
  [[nodiscard]] double variance() const;
  /// The integrated autocorrelation time, which is at least 1/2, for chains of `length` values. It
  /// is NaN if some chain is stuck, or if they are too short to tell.
  [[nodiscard]] Estimate tau(std::uint64_t length) const;
  /// The mean of TimeSeries::drift, if it is significant. The values come in steps of `resolution`.
  [[nodiscard]] std::optional<Estimate> drift(double resolution) const;
  /// How far the chains of start 1 lie above those of start 0, if that is significant.
  [[nodiscard]] std::optional<double> start_gap() const;

  bool operator==(const ChainSums&) const = default;

 private:
  struct Tally {
    std::uint64_t count = 0;
    mpq_class sum;
    mpq_class squares;

    void add(double value);
    void merge(const Tally& other);
    [[nodiscard]] mpq_class mean() const { return sum / to_integer(count); }
    [[nodiscard]] mpq_class squared_deviations() const { return squares - sum * mean(); }
    /// 0 for a single value.
    [[nodiscard]] double variance() const;
    bool operator==(const Tally&) const = default;
  };
  /// The sums of BinCovariances.
  struct Level {
    mpq_class variance;
    mpq_class of_neighbours;

    bool operator==(const Level&) const = default;
  };

  [[nodiscard]] double variance_of_means() const;
  /// Estimates of tau from bins of 1, 2, 4, ... values.
  [[nodiscard]] std::vector<double> binned_taus(std::uint64_t length) const;

  std::array<Tally, 2> means_;  // by start
  Tally drifts_;
  std::uint64_t stuck_chains_ = 0;
  std::vector<Level> levels_;
};

}  // namespace animals
