#include "framework/plan/kind.hpp"

#include <algorithm>

#include "framework/base/format.hpp"
#include "framework/config/sequence.hpp"
#include "framework/plan/shard.hpp"

namespace experiments {

std::vector<std::size_t> read_choices(const Field& config, const std::string& key,
                                      const std::vector<std::string>& names,
                                      const std::vector<std::size_t>& defaults, Plan& plan,
                                      Listing listing) {
  const auto field = config.find(key);
  const std::string_view singular(key.data(), key.size() - (key.ends_with('s') ? 1 : 0));
  std::vector<std::size_t> chosen = field ? field->choices(names, singular) : defaults;
  std::vector<std::string> spelled;
  spelled.reserve(chosen.size());
  for (const std::size_t index : chosen) spelled.push_back(names[index]);
  plan.settings.push_back(
      {key, yaml_list(spelled), listing == Listing::ensembles, listing == Listing::observables});
  return chosen;
}

std::vector<std::uint64_t> read_samples(const Field& config, std::string_view key,
                                        std::size_t values, std::size_t copies, Plan& plan) {
  if (values * copies > max_ensembles) {
    config.require(key, "").reject(
        fmt::format("this makes {} ensembles, and the limit is {}; split the config",
                    with_commas(values * copies), with_commas(max_ensembles)));
  }
  const Field field = config.require("samples", "1e6");
  std::vector<std::uint64_t> samples;
  for (const Field& item : field.items()) samples.push_back(item.count(1, max_samples));
  if (!field.is_list()) samples.resize(values, samples.front());
  if (samples.size() != values) {
    field.reject(
        fmt::format("the list has {}, but '{}' has {}; give one for each, or a single number",
                    counted(samples.size(), "value"), key, values));
  }
  const bool are_equal = std::ranges::count(samples, samples.front()) == std::ssize(samples);
  plan.settings.push_back(
      {"samples", are_equal ? std::to_string(samples.front()) : yaml_list(samples), true});
  return samples;
}

void read_sweeps(const Field& config, std::uint64_t most, Plan& plan) {
  const auto field = config.find("sweeps");
  if (!field) return;
  plan.sweeps = field->count(1, most);
  if (plan.max_states == 0) plan.max_states = max_stored_states;
  plan.settings.push_back({"sweeps", std::to_string(plan.sweeps)});
}

std::vector<std::optional<double>> read_betas(const Field& config, Plan& plan) {
  if (!config.find("weight")) {
    if (const auto field = config.find("beta"))
      field->reject("name what it multiplies, as in 'weight: height'");
    return {std::nullopt};
  }
  const auto betas =
      read_reals(config.require("beta", "[-0.5, 0, 0.5]"), -largest_beta, largest_beta);
  plan.settings.push_back({"beta", yaml_list(betas), true});
  return {betas.begin(), betas.end()};
}

}  // namespace experiments
