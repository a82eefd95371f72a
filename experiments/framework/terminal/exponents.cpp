#include "framework/terminal/exponents.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "framework/base/format.hpp"
#include "framework/base/paths.hpp"
#include "framework/terminal/reports.hpp"

namespace experiments {
namespace {

/// The ensembles that differ only in their size, by that size.
struct SizeSeries {
  std::vector<std::string> other_labels;
  std::map<std::int32_t, std::size_t> by_size;
};

std::vector<SizeSeries> series_of(const Plan& plan, std::ptrdiff_t size_label) {
  std::vector<SizeSeries> all_series;
  std::map<std::vector<std::string>, std::size_t> places;
  for (std::size_t e = 0; e < plan.ensembles.size(); ++e) {
    std::vector<std::string> others = labels_of(plan.ensembles[e]);
    others.erase(others.begin() + size_label);
    const auto [place, is_new] = places.emplace(others, all_series.size());
    if (is_new) all_series.push_back({others});
    all_series[place->second]
        .by_size[std::get<std::int32_t>(plan.ensembles[e].labels[size_label])] = e;
  }
  return all_series;
}

/// Ensembles are independent, so their errors add in squares. NaN if a mean may as well be 0.
animals::Estimate local_exponent(const animals::Estimate& smaller, const animals::Estimate& larger,
                                 double ratio) {
  const auto is_clear = [](const animals::Estimate& one) {
    return std::abs(one.mean) > 4 * one.error;
  };
  if (!is_clear(smaller) || !is_clear(larger)) return {std::nan(""), std::nan("")};
  return {std::log(larger.mean / smaller.mean) / std::log(ratio),
          std::hypot(larger.error / larger.mean, smaller.error / smaller.mean) / std::log(ratio)};
}

}  // namespace

std::string describe_growth(const Plan& plan, std::span<const RunningTotal> totals,
                            const Path& result) {
  if (plan.growing.empty()) return "";
  std::vector<std::string> header = plan.label_names;
  const auto size_label = std::ranges::find(header, "size") - header.begin();
  header.erase(header.begin() + size_label);
  header.insert(header.end(), {"from", "to", "observable", "exponent", "stderr"});
  std::vector<std::vector<std::string>> rows{header};
  std::vector<std::string> names = plan.growing;
  for (const PluginFunction& own : plan.plugins.present()) names.push_back(own.name);
  for (const auto& [labels, by_size] : series_of(plan, size_label)) {
    if (by_size.size() < 2) continue;
    const auto& [large, of_large] = *by_size.rbegin();
    const auto& [small, of_small] = *std::next(by_size.rbegin());
    for (const std::string& name : names) {
      const std::size_t i =
          std::ranges::find(plan.scalars, name, &Scalar::name) - plan.scalars.begin();
      if (i == plan.scalars.size()) continue;
      const animals::Estimate exponent = local_exponent(
          totals[of_small].accumulator.moments.estimate(i),
          totals[of_large].accumulator.moments.estimate(i), static_cast<double>(large) / small);
      if (!std::isfinite(exponent.mean + exponent.error)) continue;
      const std::vector<std::string> shown = figures(exponent, std::nan(""));
      rows.push_back(labels);
      rows.back().insert(rows.back().end(),
                         {std::to_string(small), std::to_string(large), name, shown[0], shown[1]});
    }
  }
  if (rows.size() == 1) return "";
  return fmt::format(
      "\nBetween the two largest sizes, the means grow as the size to these powers:\n{}\n"
      "With the Python package installed, this fits all the sizes and writes a report:\n"
      "  python -m directed_animals report {}",
      as_table(rows), shell_word(result));
}

}  // namespace experiments
