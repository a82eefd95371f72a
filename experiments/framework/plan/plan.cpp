#include "framework/plan/plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/base/paths.hpp"
#include "framework/config/document.hpp"

namespace experiments {

bool Plan::has_precision() const {
  return std::ranges::any_of(scalars, [](const Scalar& scalar) { return scalar.precision > 0; });
}

std::vector<std::string> Plan::scalar_names() const {
  std::vector<std::string> names;
  std::ranges::transform(scalars, std::back_inserter(names), &Scalar::name);
  return names;
}

Measurements Plan::empty_measurements(const EnsemblePlan& ensemble) const {
  Measurements measurements;
  measurements.columns.resize(scalars.size());
  measurements.profiles.resize(ensemble.profiles.size());
  measurements.states.resize(scalars.size());
  measurements.stages.resize(stages());
  if (sweeps > 0) measurements.chains.resize(scalars.size());
  return measurements;
}

animals::ChainAverages Plan::empty_averages(const EnsemblePlan& ensemble) const {
  std::vector<std::string> profile_names;
  std::ranges::transform(ensemble.profiles, std::back_inserter(profile_names), &Profile::name);
  const bool is_thinned = sweeps > 0 && keeps_rows;
  return {scalar_names(), profile_names, {is_thinned ? max_states : states(), sweeps > 0}};
}

std::map<std::string, std::size_t> Plan::index() const {
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < ensembles.size(); ++i) places[ensembles[i].path] = i;
  return places;
}

std::map<std::string, std::uint64_t> Plan::planned_samples() const {
  std::map<std::string, std::uint64_t> samples;
  for (const EnsemblePlan& ensemble : ensembles) samples[ensemble.path] = ensemble.samples;
  return samples;
}

std::string Plan::setting(std::string_view key) const {
  const auto found = std::ranges::find(settings, key, &Setting::key);
  return found == settings.end() ? "" : found->value;
}

std::string Plan::config() const {
  std::string text;
  for (const Setting& line : settings) text += fmt::format("{}: {}\n", line.key, line.value);
  if (seed) text += fmt::format("seed: {}\n", *seed);
  return text + fmt::format("output: {}\n", yaml_string(escaped(output)));
}

std::string to_string(const Label& label) {
  return std::visit([](const auto& value) { return fmt::format("{}", value); }, label);
}

}  // namespace experiments
