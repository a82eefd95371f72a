// Statistical checks. Every one is seeded, and has a false-alarm rate of about one in a million, so
// the few hundred in the suite would together fail for under one choice of seeds in a thousand.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <vector>

namespace support {

/// A normal variable is further than this from its mean once in a million.
inline constexpr double alarm_level = 4.9;

/// Pearson's chi-square as a normal deviate (Wilson and Hilferty). Outcomes expected fewer than 20
/// times are pooled. An outcome without a weight is impossible, and gives infinity.
template <class Key>
double chi_square_deviate(const std::map<Key, double>& seen, const std::map<Key, double>& weights) {
  double total_seen = 0;
  double total_weight = 0;
  for (const auto& [key, count] : seen) {
    if (!weights.contains(key)) return HUGE_VAL;
    total_seen += count;
  }
  for (const auto& [key, weight] : weights) total_weight += weight;
  std::vector<std::pair<double, double>> pools(1);  // seen, expected
  for (const auto& [key, weight] : weights) {
    if (pools.back().second >= 20) pools.emplace_back();
    pools.back().first += seen.contains(key) ? seen.at(key) : 0;
    pools.back().second += weight * total_seen / total_weight;
  }
  if (const auto last = pools.back(); pools.size() > 1 && last.second < 20) {
    pools.pop_back();
    pools.back() = {pools.back().first + last.first, pools.back().second + last.second};
  }
  if (pools.size() == 1) return 0;
  double statistic = 0;
  for (const auto& [count, expected] : pools) statistic += std::pow(count - expected, 2) / expected;
  const auto freedom = static_cast<double>(pools.size() - 1);
  return (std::cbrt(statistic / freedom) - 1 + 2 / (9 * freedom)) / std::sqrt(2 / (9 * freedom));
}

inline double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

inline double covariance_of(const std::vector<double>& a, const std::vector<double>& b) {
  const double mean_a = mean_of(a);
  const double mean_b = mean_of(b);
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - mean_a) * (b[i] - mean_b);
  return sum / static_cast<double>(a.size() - 1);
}

/// How many standard errors the mean is from `expected`.
inline double mean_deviate(const std::vector<double>& values, double expected) {
  return std::abs(mean_of(values) - expected) /
         std::sqrt(covariance_of(values, values) / static_cast<double>(values.size()));
}

inline double correlation_deviate(const std::vector<double>& a, const std::vector<double>& b) {
  return std::abs(covariance_of(a, b)) *
         std::sqrt(static_cast<double>(a.size()) / covariance_of(a, a) / covariance_of(b, b));
}

}  // namespace support
