#include "framework/plan/checks.hpp"

#include <fmt/format.h>

#include <cmath>

#include "animals/statistics/significance.hpp"
#include "framework/base/format.hpp"
#include "framework/plan/chain_checks.hpp"
#include "framework/plan/goals.hpp"

namespace experiments {
namespace {

/// A sound mean is this many errors from the truth once in 150,000 times.
constexpr double most_errors_from_exact = 4.5;

std::optional<Warning> check_mean(const Scalar& scalar, double real_resolution,
                                  const animals::Estimate& estimate, std::uint64_t samples,
                                  double exact) {
  const double resolution = scalar.type == animals::ValueType::real ? real_resolution : 1;
  const double gap = estimate.mean - exact;
  if (!(animals::significance({gap, estimate.error}, samples, resolution) > most_errors_from_exact))
    return std::nullopt;
  return Warning{
      "far-from-exact",
      fmt::format("the mean {}, {:.8g}, is {}from its exact value {:.8g}", scalar.name,
                  estimate.mean,
                  estimate.error > 0 ? fmt::format("{:.1f} errors ", std::abs(gap) / estimate.error)
                                     : "the same in every sample, and far ",
                  exact)};
}

std::optional<Warning> check_precision(const Scalar& scalar, const animals::Estimate& estimate) {
  if (scalar.precision == 0 || estimate.error <= scalar.precision * std::abs(estimate.mean))
    return std::nullopt;
  return Warning{
      "precision-not-reached",
      fmt::format("{} reached a precision of {:.2g}, not {:g}; raise 'samples' to go on",
                  scalar.name, estimate.error / std::abs(estimate.mean), scalar.precision)};
}

Warning check_events(const Plan& plan, const Scalar& scalar, const animals::Estimate& estimate,
                     std::uint64_t samples, std::uint64_t events) {
  if (events > 0) {
    return Warning{"precision-unknown",
                   fmt::format("the error of {} rests on only {} of {}, so its precision cannot be "
                               "judged; it needs more samples",
                               scalar.name, events, counted(samples, "sample"))};
  }
  return Warning{
      "precision-unknown",
      fmt::format(
          "{} was {:.8g} in all {}, so its precision cannot be judged; {}", scalar.name,
          estimate.mean, counted(samples, "sample"),
          samples < samples_for_a_constant(plan)
              ? "it needs more samples"
              : "it is taken for a constant. To look for rarer events, remove 'precision'")};
}

/// Sums keep `Moments::places` binary places, which leaves such values under seven digits.
std::optional<Warning> check_scale(const std::string& name, const mpz_class& squares,
                                   std::uint64_t samples) {
  constexpr int least_bits = 22;
  if (squares == 0 || squares >= animals::to_integer(samples) << (2 * least_bits))
    return std::nullopt;
  return Warning{"tiny-values",
                 fmt::format("the values of {} are mostly below 1e-9, and sums are kept only to "
                             "2e-16, so its mean may be wrong; multiply it by a constant, or take "
                             "its logarithm",
                             name)};
}

std::optional<Warning> check_scale(const std::string& profile,
                                   const std::vector<animals::Moments>& bins,
                                   std::uint64_t samples) {
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    const std::string name = fmt::format("bin {} of {}", bin, profile);
    if (auto warning = check_scale(name, bins[bin].products[0], samples)) return warning;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Warning> warnings_about(const Plan& plan, std::size_t ensemble,
                                    const Accumulator& accumulator) {
  const EnsemblePlan& planned = plan.ensembles[ensemble];
  const animals::Moments& moments = accumulator.moments;
  if (moments.count == 0) return {};
  std::vector<Warning> warnings = warnings_about_chains(plan, planned, accumulator);
  const auto add = [&](std::optional<Warning> warning) {
    if (warning) warnings.push_back(std::move(*warning));
  };
  for (std::size_t i = 0; i < plan.scalars.size(); ++i) {
    const animals::Estimate estimate = moments.estimate(i);
    add(check_mean(plan.scalars[i], plan.resolution_of_means(planned), estimate, moments.count,
                   planned.exact_mean(i)));
    if (plan.scalars[i].type == animals::ValueType::real && planned.is_timed)
      add(check_scale(plan.scalars[i].name, moments.products[i * (i + 3) / 2], moments.count));
    if (const auto events = too_few_events(plan, ensemble, accumulator, i))
      add(check_events(plan, plan.scalars[i], estimate, moments.count, *events));
    if (moments.count == planned.samples) add(check_precision(plan.scalars[i], estimate));
  }
  for (std::size_t i = 0; i < planned.profiles.size() && planned.is_timed; ++i)
    add(check_scale(planned.profiles[i].name, accumulator.profiles[i].values, moments.count));
  if (planned.check && can_judge_stages(plan)) add(planned.check(moments, accumulator.stages));
  return warnings;
}

}  // namespace experiments
