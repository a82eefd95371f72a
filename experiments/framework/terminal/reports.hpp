// What a job has come to, in words and tables.
#pragma once

#include <string>

#include "framework/plan/accumulator.hpp"

namespace experiments {

struct JobProgress {
  double samples = 0;
  double chains = 0;         ///< that are saved on their way
  double work = 0;           ///< done, in the plan's work unit
  double cost = 0;           ///< done
  double expected_cost = 0;  ///< in all

  void add(const JobProgress& other);
  [[nodiscard]] double percent() const;
  /// Such as "3 samples and 2 saved chains".
  [[nodiscard]] std::string samples_and_chains() const;
};

JobProgress progress_of(const Plan& plan, const Shard& shard, std::span<const RunningTotal> totals);

std::vector<std::string> labels_of(const EnsemblePlan& ensemble);

/// The mean, the error to two digits, and the exact value, all to the same place; and how far off
/// the mean is. `exact` may be NaN.
std::vector<std::string> figures(const animals::Estimate& estimate, double exact);

/// The means with their errors and, where one is known, the exact value beside each.
std::string table_of_means(const Plan& plan, std::span<const RunningTotal> totals);

/// Prints that table, and on stderr why any of its means are constant.
void print_means(const Plan& plan, std::span<const RunningTotal> totals);

/// Names the profiles, which that table lacks. Empty if there are none.
std::string describe_profiles(const Plan& plan);

/// The samples that each ensemble has, and is to have.
std::string table_of_samples(const Plan& plan, const Shard& shard,
                             std::span<const RunningTotal> totals);

/// Prints every warning about the numbers, each after `subject`.
void print_warnings_about(const Plan& plan, std::span<const RunningTotal> totals,
                          std::string_view subject = "");

}  // namespace experiments
