#include "kinds/pyramids/weights.hpp"

#include <algorithm>
#include <cmath>

#include "animals/pyramids/weighted_chain.hpp"
#include "animals/statistics/significance.hpp"
#include "framework/base/format.hpp"
#include "framework/config/sequence.hpp"
#include "framework/config/values.hpp"

namespace experiments {
namespace {

constexpr double largest_beta = 1e9;

/// True if two stages are correlated over the chains as chance makes them once in 15,000 times.
bool are_linked(const animals::Moments& stages, std::size_t one, std::size_t other) {
  if (stages.count < 4) return false;
  const double correlation =
      stages.covariance(one, other) /
      std::sqrt(stages.covariance(one, one) * stages.covariance(other, other));
  const double unexplained = std::max(1 - correlation * correlation, 1e-12);
  const animals::Estimate link{correlation,
                               std::sqrt(unexplained / static_cast<double>(stages.count - 2))};
  // Thousands of chains would show a link that is too weak to matter.
  return std::abs(correlation) > 0.1 && animals::significance(link, stages.count - 1, 0) > 4;
}

}  // namespace

double parse_beta(std::string_view text) {
  const mpq_class number = parse_number(text);
  if (abs(number) > largest_beta)
    refuse("{} is out of range; give a number from {:g} to {:g}", in_quotes(text), -largest_beta,
           largest_beta);
  return animals::to_double(number);
}

std::vector<std::optional<double>> read_betas(const Field& config, Plan& plan) {
  const bool is_weighted = config.find("weight").has_value();
  const std::string_view sampler = is_weighted ? animals::weighted_chain_name : animals::chain_name;
  if (const auto stated = config.find("sampler"); stated && plan.sampler != sampler)
    stated->reject(
        fmt::format("{} a weight, the sampler is {}", is_weighted ? "with" : "without", sampler));
  plan.sampler = sampler;
  std::ranges::find(plan.settings, "sampler", &Setting::key)->value = sampler;
  if (!is_weighted) {
    if (const auto field = config.find("beta"))
      field->reject("name what it multiplies, as in 'weight: height'");
    return {std::nullopt};
  }
  const auto betas =
      read_reals(config.require("beta", "[-0.5, 0, 0.5]"), -largest_beta, largest_beta);
  plan.settings.push_back({"beta", yaml_list(betas), true});
  return {betas.begin(), betas.end()};
}

std::optional<Warning> check_weighted_chains(const animals::Moments& /*scalars*/,
                                             const animals::Moments& stages) {
  const std::size_t start = stages.sums.size() - 1;
  const std::size_t last = start - animals::stage_count;
  if (are_linked(stages, last, start))
    return Warning{
        not_equilibrated,
        "the chains have not equilibrated: those from the two starts still differ; raise "
        "'burn_in'"};
  if (are_linked(stages, last, last - 2))
    return Warning{
        not_equilibrated,
        "the chains have not equilibrated: each keeps its own value of the weight through the "
        "burn-in; raise 'burn_in'"};
  return std::nullopt;
}

}  // namespace experiments
