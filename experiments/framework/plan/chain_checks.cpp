#include "framework/plan/chain_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "framework/base/format.hpp"

namespace experiments {
namespace {

/// In autocorrelation times. A shorter chain gives too low an estimate of that time.
constexpr double least_length = 50;
/// Likewise. It leaves e^-20 of the start.
constexpr double ample_burn_in = 20;

/// Rounded up to one digit.
std::string about(double count) {
  const double unit = std::pow(10, std::floor(std::log10(count)));
  const double rounded = std::ceil(count / unit - 1e-9) * unit;
  return rounded < 1e6 ? fmt::format("{:g}", rounded) : fmt::format("{:.0e}", rounded);
}

Warning unequilibrated(std::string_view sign, std::string_view advice) {
  return {not_equilibrated, fmt::format("the chains have not equilibrated: {}; {}", sign, advice)};
}

std::optional<Warning> check_burn_in(const Plan& plan, const EnsemblePlan& ensemble,
                                     const animals::Moments& stages) {
  if (plan.watched.empty()) return std::nullopt;
  if (!can_judge_stages(plan))
    return Warning{"drift-unchecked",
                   "another version made these samples, with other stages of the burn-in, so this "
                   "one cannot check them for drift"};
  if (stages.count == 0)
    return Warning{
        "drift-unchecked",
        "version 1.0 made these samples, and did not check them for drift; add more, or run "
        "again with --overwrite"};
  for (std::size_t i = 0; i < plan.watched.size(); ++i) {
    if (const auto drift = animals::find_drift(stages, i, ensemble.resolution)) {
      return short_burn_in(
          fmt::format("their {} still changed by {:+.2g} ({:.0f} errors) during the burn-in",
                      plan.watched[i], drift->mean, std::abs(drift->mean) / drift->error),
          plan.burn_in);
    }
  }
  return std::nullopt;
}

/// One scalar of the chains of an ensemble with `sweeps`.
struct Diagnosis {
  const Plan& plan;
  const std::string& name;
  const animals::ChainSums& sums;
  double resolution;
  double sweeps = static_cast<double>(plan.sweeps);
  double tau = sums.tau(plan.sweeps).mean;

  [[nodiscard]] Warning remembers_its_start(std::string_view sign) const {
    const double more = std::isnan(tau) ? sweeps : ample_burn_in * tau;
    return unequilibrated(sign,
                          fmt::format("raise 'burn_in' to about {}",
                                      about(std::max(4 * plan.burn_in, plan.burn_in + more))));
  }

  [[nodiscard]] std::optional<Warning> check_starts() const {
    const auto gap = sums.start_gap();
    if (!gap) return std::nullopt;
    return remembers_its_start(
        fmt::format("those from the two starts differ in {} by {:.2g}", name, std::abs(*gap)));
  }

  [[nodiscard]] std::optional<Warning> check_drift() const {
    const auto drift = sums.drift(resolution);
    if (!drift) return std::nullopt;
    return remembers_its_start(
        fmt::format("their {} still drifted by {:+.2g} after the burn-in", name, drift->mean));
  }

  /// Infinite if tau is unknown, and 0 for a constant.
  [[nodiscard]] double sweeps_needed() const {
    if (sums.variance() == 0) return 0;
    return std::isnan(tau) ? INFINITY : least_length * tau;
  }

  [[nodiscard]] std::optional<Warning> check_length() const {
    if (sweeps_needed() <= sweeps) return std::nullopt;
    if (!std::isnan(tau)) {
      return unequilibrated(
          fmt::format("each is only {:.0f} times as long as the autocorrelation time of {}, which "
                      "is {:.3g} sweeps",
                      std::floor(sweeps / tau), name, tau),
          fmt::format("raise 'sweeps' to about {}", about(2 * least_length * tau)));
    }
    const std::string sign =
        sums.stuck_chains() > 0
            ? fmt::format("{} never changed in {} of {}", name, with_commas(sums.stuck_chains()),
                          counted(sums.chains(), "chain"))
            : fmt::format("they are too short to show the autocorrelation time of {}", name);
    return unequilibrated(sign, fmt::format("raise 'sweeps' to about {} or more",
                                            about(std::max(10 * sweeps, 2 * least_length))));
  }
};

/// The tests of a user's chain need a number that varies.
std::optional<Warning> check_for_variation(const Plan& plan, const Accumulator& accumulator) {
  if (plan.sweeps == 0 || !plan.watched.empty()) return std::nullopt;
  if (plan.scalars.empty()) {
    return Warning{"drift-unchecked",
                   "the chains measure only profiles, so nothing shows whether they have "
                   "equilibrated; let them measure a number too"};
  }
  const auto varies = [](const animals::ChainSums& sums) { return sums.variance() != 0; };
  if (std::ranges::any_of(accumulator.chains, varies)) return std::nullopt;
  return unequilibrated("nothing that they measure has ever changed",
                        "see that a sweep changes the state in place, or raise 'sweeps'");
}

}  // namespace

std::vector<Warning> warnings_about_chains(const Plan& plan, const EnsemblePlan& ensemble,
                                           const Accumulator& accumulator) {
  std::optional<Warning> drift = check_burn_in(plan, ensemble, accumulator.stages);
  std::optional<Warning> starts;
  std::optional<Warning> length;
  double most_needed = 0;
  for (std::size_t i = 0; i < accumulator.chains.size(); ++i) {
    if (plan.scalars[i].is_diagnostic) continue;
    const Diagnosis scalar{plan, plan.scalars[i].name, accumulator.chains[i],
                           plan.resolution_of_means(ensemble)};
    if (!drift) drift = scalar.check_drift();
    if (!starts) starts = scalar.check_starts();
    if (scalar.sweeps_needed() <= most_needed) continue;
    most_needed = scalar.sweeps_needed();
    length = scalar.check_length();
  }
  std::vector<Warning> warnings;
  for (const auto& warning : {drift, starts, length, check_for_variation(plan, accumulator)}) {
    if (warning) warnings.push_back(*warning);
  }
  return warnings;
}

bool can_judge_stages(const Plan& plan) {
  return std::ranges::equal(plan.stage_bounds, animals::stage_bounds);
}

Warning short_burn_in(std::string_view sign, double burn_in) {
  return unequilibrated(sign, fmt::format("raise 'burn_in' to about {}", about(10 * burn_in)));
}

}  // namespace experiments
