#include "animals/statistics/drift.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "animals/statistics/significance.hpp"

namespace animals {
namespace {

/// Of 200 chains x -> keep x + noise, whose stationary law is the standard normal one.
bool is_drift_found(double keep, std::optional<double> start, std::mt19937_64& random) {
  std::normal_distribution<double> normal;
  std::vector<std::vector<double>> columns(stage_count);
  for (int chain = 0; chain < 200; ++chain) {
    double x = start ? *start : normal(random);
    const auto advance = [&](std::uint64_t steps) {
      for (; steps > 0; --steps) x = keep * x + std::sqrt(1 - keep * keep) * normal(random);
    };
    const auto stages = watch_burn_in(32, advance, [&] { return std::vector{x}; });
    for (std::size_t i = 0; i < stage_count; ++i) columns[i].push_back(stages[i]);
  }
  Moments moments(stage_count);
  moments.add(columns, columns[0].size());
  return find_drift(moments, 0, 0).has_value();
}

TEST(Drift, IsFoundInAnyChainThatRemembersItsStartAndInNoOther) {
  std::mt19937_64 random(71);
  int false_alarms = 0;
  for (int trial = 0; trial < 100; ++trial) {
    false_alarms += is_drift_found(0.98, std::nullopt, random) ? 1 : 0;  // slow, but at equilibrium
    false_alarms += is_drift_found(0.2, 3, random) ? 1 : 0;              // forgotten in good time
    EXPECT_TRUE(is_drift_found(0.95, 3, random));
  }
  EXPECT_LE(false_alarms, 1);  // a sound check fails this three times in 10,000
}

TEST(Drift, WatchingTakesExactlyTheStepsOfTheBurnIn) {
  for (const std::uint64_t steps : {0, 1, 5, 16, 1000, 123'457}) {
    std::uint64_t done = 0;
    const auto stages = watch_burn_in(
        steps, [&](std::uint64_t more) { done += more; },
        [&] {
          return std::vector{static_cast<double>(done), 1.0};
        });
    EXPECT_EQ(done, steps);
    for (std::size_t i = 0; i < stage_count; ++i) {
      const auto middle = static_cast<double>(steps * (stage_bounds[i] + stage_bounds[i + 1])) / 32;
      EXPECT_NEAR(stages[i], middle, 1 + static_cast<double>(steps) / 100);
      EXPECT_DOUBLE_EQ(stages[stage_count + i], 1);
    }
  }
}

TEST(Significance, AllowsForFewSamplesAndForRareSteps) {
  EXPECT_NEAR(significance({5, 1}, 1'000'000, 0), 5, 1e-3);
  // Student's t of 5 with 9 degrees of freedom is as rare as a normal deviate of 3.375.
  EXPECT_NEAR(significance({5, 1}, 10, 0), 3.375, 0.03);
  // Two steps were expected, and none came.
  EXPECT_LT(significance({0.002, 0}, 1000, 1), 2);
}

}  // namespace
}  // namespace animals
