#include "framework/plan/respelling.hpp"

#include <algorithm>
#include <cmath>

#include "framework/config/document.hpp"
#include "framework/plan/read_plan.hpp"

namespace experiments {
namespace {

/// In the order of the config. None if the label is not real.
std::vector<double> values_of(const Plan& plan, std::size_t label) {
  std::vector<double> values;
  for (const EnsemblePlan& ensemble : plan.ensembles) {
    const auto* const value = std::get_if<double>(&ensemble.labels[label]);
    if (value != nullptr && std::ranges::count(values, *value) == 0) values.push_back(*value);
  }
  return values;
}

/// A sum that should be 0 is off by a rounding of its terms, which are about as large as its gap to
/// the next value.
bool is_rounding_of(double stored, double value, const std::vector<double>& all_stored) {
  double gap = all_stored.size() > 1 ? INFINITY : 0;
  for (const double other : all_stored) {
    if (other != stored) gap = std::min(gap, std::abs(other - stored));
  }
  return std::abs(value - stored) <= 1e-12 * std::max(std::abs(stored), gap);
}

std::vector<double> respelled(std::vector<double> wanted, const std::vector<double>& stored) {
  for (const double value : stored) {
    if (std::ranges::count(wanted, value) > 0) continue;
    const auto twin = std::ranges::find_if(
        wanted, [&](double other) { return is_rounding_of(value, other, stored); });
    if (twin != wanted.end()) *twin = value;
  }
  return wanted;
}

}  // namespace

Plan with_labels_of(const Plan& stored, Plan wanted) {
  if (stored.label_names != wanted.label_names) return wanted;
  bool has_changed = false;
  for (std::size_t label = 0; label < wanted.label_names.size(); ++label) {
    const std::vector<double> before = values_of(stored, label);
    const std::vector<double> typed = values_of(wanted, label);
    const std::vector<double> meant = respelled(typed, before);
    if (meant == typed) continue;
    for (Setting& setting : wanted.settings) {
      const bool is_map = setting.value.starts_with('{');
      const std::string name = is_map ? yaml_string(wanted.label_names[label]) + ": " : "";
      const std::string list = name + yaml_list(typed);
      const std::size_t place = setting.value.find(list);
      if (place == std::string::npos ||
          stored.setting(setting.key).find(name + yaml_list(before)) == std::string::npos)
        continue;
      setting.value.replace(place, list.size(), name + yaml_list(meant));
      has_changed = true;
    }
  }
  return has_changed ? read_again(wanted, layout_of(wanted)) : wanted;
}

}  // namespace experiments
