#include "plan/plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "config/document.hpp"

namespace experiments {

bool Plan::has_precision() const {
  return std::ranges::any_of(scalars, [](const Scalar& scalar) { return scalar.precision > 0; });
}

std::map<std::string, std::size_t> Plan::index() const {
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < ensembles.size(); ++i) places[ensembles[i].path] = i;
  return places;
}

std::string Plan::config() const {
  std::string text;
  for (const Setting& setting : settings)
    text += fmt::format("{}: {}\n", setting.key, setting.value);
  if (seed) text += fmt::format("seed: {}\n", *seed);
  return text + fmt::format("output: {}\n", yaml_string(output.string()));
}

std::string to_string(const Label& label) {
  return std::visit([](const auto& value) { return fmt::format("{}", value); }, label);
}

std::vector<std::string> differences(const Plan& stored, const Plan& wanted) {
  std::map<std::string, std::pair<std::string, std::string>> values;
  for (const Setting& setting : stored.settings) {
    if (!setting.is_extensible) values[setting.key].first = setting.value;
  }
  for (const Setting& setting : wanted.settings) {
    if (!setting.is_extensible) values[setting.key].second = setting.value;
  }
  if (stored.seed && wanted.seed)
    values["seed"] = {std::to_string(*stored.seed), std::to_string(*wanted.seed)};

  std::vector<std::string> lines;
  const auto shown = [](const std::string& value) { return value.empty() ? "absent" : value; };
  for (const auto& [key, both] : values) {
    if (both.first != both.second)
      lines.push_back(
          fmt::format("{}: was {}, is now {}", key, shown(both.first), shown(both.second)));
  }
  if (!lines.empty()) return lines;

  const auto places = wanted.index();
  for (const EnsemblePlan& before : stored.ensembles) {
    const auto place = places.find(before.path);
    if (place == places.end()) {
      lines.push_back(fmt::format("{} {}: {} is no longer listed", stored.label_names.back(),
                                  to_string(before.labels.back()), before.path));
    } else if (const auto now = wanted.ensembles[place->second].samples; now < before.samples) {
      lines.push_back(
          fmt::format("samples: was {}, is now {} for {}", before.samples, now, before.path));
    }
  }
  return lines;
}

}  // namespace experiments
