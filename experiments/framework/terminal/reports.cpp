#include "framework/terminal/reports.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iostream>

#include "framework/base/errors.hpp"
#include "framework/base/format.hpp"
#include "framework/plan/catalogue.hpp"
#include "framework/plan/checks.hpp"
#include "framework/plan/goals.hpp"

namespace experiments {
namespace {

using Texts = std::vector<std::string>;

Texts joined(Texts row, const Texts& more) {
  row.insert(row.end(), more.begin(), more.end());
  return row;
}

}  // namespace

Texts labels_of(const EnsemblePlan& ensemble) {
  Texts row;
  for (const Label& label : ensemble.labels) row.push_back(to_string(label));
  return row;
}

Texts figures(const animals::Estimate& estimate, double exact) {
  const bool has_error = estimate.error > 0;
  const int places =
      has_error ? std::clamp(1 - static_cast<int>(std::floor(std::log10(estimate.error))), 0, 15)
                : 0;
  const auto shown = [&](double value) {
    return std::isnan(value) ? ""
           : has_error       ? fmt::format("{:.{}f}", value, places)
                             : fmt::format("{:.10g}", value);
  };
  const bool has_deviation = has_error && !std::isnan(exact);
  return {
      shown(estimate.mean), shown(estimate.error), shown(exact),
      has_deviation ? fmt::format("{:+.1f} sigma", (estimate.mean - exact) / estimate.error) : ""};
}

void JobProgress::add(const JobProgress& other) {
  samples += other.samples;
  chains += other.chains;
  work += other.work;
  cost += other.cost;
  expected_cost += other.expected_cost;
}

double JobProgress::percent() const {
  return expected_cost > 0 ? std::floor(1000 * cost / expected_cost) / 10 : 100;
}

std::string JobProgress::samples_and_chains() const {
  std::string whole = counted(static_cast<std::uint64_t>(samples), "sample");
  if (chains == 0) return whole;
  return fmt::format("{} and {}", whole,
                     counted(static_cast<std::uint64_t>(chains), "saved chain"));
}

JobProgress progress_of(const Plan& plan, const Shard& shard,
                        std::span<const RunningTotal> totals) {
  JobProgress progress;
  for (std::size_t e = 0; e < totals.size(); ++e) {
    const auto samples = static_cast<double>(totals[e].samples());
    const auto expected = static_cast<double>(expected_samples(plan, shard, e, totals[e]));
    const auto cost = static_cast<double>(cost_of(plan.ensembles[e].work));
    progress.samples += samples;
    progress.chains += static_cast<double>(totals[e].under_way.size());
    const double done = std::min(samples + totals[e].part_samples(), expected);
    progress.work += done * static_cast<double>(plan.ensembles[e].work);
    progress.cost += done * cost;
    progress.expected_cost += expected * cost;
  }
  return progress;
}

std::string table_of_means(const Plan& plan, std::span<const RunningTotal> totals) {
  std::vector<Texts> rows{
      joined(plan.label_names, {"samples", "observable", "mean", "stderr", "exact", "off by"})};
  for (std::size_t e = 0; e < totals.size(); ++e) {
    const EnsemblePlan& ensemble = plan.ensembles[e];
    for (std::size_t i = 0; i < plan.scalars.size() && totals[e].samples() > 0; ++i) {
      rows.push_back(joined(
          joined(labels_of(ensemble), {with_commas(totals[e].samples()), plan.scalars[i].name}),
          figures(totals[e].accumulator.moments.estimate(i), ensemble.exact_mean(i))));
    }
  }
  return rows.size() > 1 ? as_table(rows) : "";
}

void print_means(const Plan& plan, std::span<const RunningTotal> totals) {
  const std::string table = table_of_means(plan, totals);
  std::cout << table << std::flush;
  if (table.empty()) return;
  for (const std::string& sentence : explain_constants(plan)) note(sentence);
}

std::string describe_profiles(const Plan& plan) {
  Texts names;
  for (const Profile& profile : plan.ensembles.front().profiles) names.push_back(profile.name);
  if (names.empty()) return "";
  return fmt::format("The result also holds profiles, which Python's result.profile reads: {}",
                     fmt::join(names, ", "));
}

std::string table_of_samples(const Plan& plan, const Shard& shard,
                             std::span<const RunningTotal> totals) {
  std::vector<Texts> rows{
      joined(plan.label_names, {"done", plan.has_precision() ? "at most" : "samples"})};
  for (std::size_t e = 0; e < totals.size(); ++e) {
    const EnsemblePlan& ensemble = plan.ensembles[e];
    rows.push_back(joined(labels_of(ensemble), {with_commas(totals[e].samples()),
                                                with_commas(shard.samples_of(ensemble))}));
  }
  return as_table(rows);
}

void print_warnings_about(const Plan& plan, std::span<const RunningTotal> totals,
                          std::string_view subject) {
  for (const Warning& warning : plan.plugins.values.warnings)
    warn(fmt::format("{}{}", subject, warning.text));
  for (std::size_t e = 0; e < totals.size(); ++e) {
    for (const Warning& warning : warnings_about(plan, e, totals[e].accumulator))
      warn(fmt::format("{}{}: {}", subject, plan.ensembles[e].path, warning.text));
  }
}

}  // namespace experiments
