#include "kinds/pyramids/weights.hpp"

#include <algorithm>
#include <cmath>

#include "animals/pyramids/weighted_chain.hpp"
#include "animals/statistics/significance.hpp"
#include "framework/base/format.hpp"
#include "framework/config/values.hpp"
#include "framework/plan/chain_checks.hpp"

namespace experiments {
namespace {

/// True if two stages are correlated over the chains as chance makes them once in 15,000 times.
/// Thousands of chains would show a link that is too weak to matter, so it must also reach `least`.
bool are_linked(const animals::Moments& stages, std::size_t one, std::size_t other, double least) {
  if (stages.count < 4) return false;
  const double correlation =
      stages.covariance(one, other) /
      std::sqrt(stages.covariance(one, one) * stages.covariance(other, other));
  const double unexplained = std::max(1 - correlation * correlation, 1e-12);
  const animals::Estimate link{correlation,
                               std::sqrt(unexplained / static_cast<double>(stages.count - 2))};
  return std::abs(correlation) > least && animals::significance(link, stages.count - 1, 0) > 4;
}

/// The stage `start` is 0 or 1 in each chain.
bool differs_between_starts(const animals::Moments& stages, std::size_t stage, std::size_t start) {
  if (stages.count < 4 || stages.covariance(start, start) == 0) return false;
  const auto count = static_cast<double>(stages.count);
  const std::uint64_t seconds = std::llround(stages.estimate(start).mean * count);
  const double gap = stages.covariance(stage, start) / stages.covariance(start, start);
  const double unexplained =
      stages.covariance(stage, stage) - gap * stages.covariance(stage, start);
  return animals::starts_differ(gap, unexplained * (count - 1) / (count - 2),
                                stages.count - seconds, seconds);
}

}  // namespace

double parse_beta(std::string_view text) {
  const mpq_class number = parse_number(text);
  if (abs(number) > largest_beta)
    refuse("{} is out of range; give a number from {:g} to {:g}", in_quotes(text), -largest_beta,
           largest_beta);
  return animals::to_double(number);
}

void choose_sampler(const Field& config, Plan& plan) {
  const bool is_weighted = config.find("weight").has_value();
  const std::string_view sampler = is_weighted ? animals::weighted_chain_name : animals::chain_name;
  if (const auto stated = config.find("sampler"); stated && plan.sampler != sampler)
    stated->reject(
        fmt::format("{} a weight, the sampler is {}", is_weighted ? "with" : "without", sampler));
  plan.sampler = sampler;
  std::ranges::find(plan.settings, "sampler", &Setting::key)->value = sampler;
}

std::optional<Warning> check_weighted_chains(double burn_in, const animals::Moments& /*scalars*/,
                                             const animals::Moments& stages) {
  const std::size_t start = stages.sums.size() - 1;
  const std::size_t last = start - animals::stage_count;
  if (differs_between_starts(stages, last, start))
    return short_burn_in("those from the two starts still differ", burn_in);
  // Chains that freeze late show it only in the last two stages, which touch and so are always
  // linked.
  if (are_linked(stages, last, last - 2, 0.1) || are_linked(stages, last, last - 1, 0.5))
    return short_burn_in("each keeps its own value of the weight through the burn-in", burn_in);
  return std::nullopt;
}

}  // namespace experiments
