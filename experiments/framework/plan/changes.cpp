#include "framework/plan/changes.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "framework/plan/layout.hpp"

namespace experiments {
namespace {

std::set<std::string> observables_of(const Plan& plan) {
  std::set<std::string> names;
  for (const Scalar& scalar : plan.scalars) names.insert(scalar.name);
  for (const EnsemblePlan& ensemble : plan.ensembles) {
    for (const Profile& profile : ensemble.profiles) names.insert(profile.name);
  }
  return names;
}

/// Then every look at the errors that did not stop the stored job does not stop the wanted one, and
/// a fresh run would get as far. No target at all is the strictest.
bool is_as_strict(const Plan& stored, const Plan& wanted) {
  if (!wanted.has_precision()) return true;
  return stored.has_precision() && std::ranges::all_of(stored.scalars, [&](const Scalar& before) {
           const auto now = std::ranges::find(wanted.scalars, before.name, &Scalar::name);
           return before.precision == 0 || (now != wanted.scalars.end() && now->precision > 0 &&
                                            now->precision <= before.precision);
         });
}

template <class Named>
std::vector<std::size_t> places_in(const std::vector<Named>& from, const std::vector<Named>& to) {
  std::vector<std::size_t> places;
  places.reserve(to.size());
  for (const Named& item : to)
    places.push_back(std::ranges::find(from, item.name, &Named::name) - from.begin());
  return places;
}

template <class Item>
void permute(std::vector<Item>& items, const std::vector<std::size_t>& places) {
  if (items.empty() || places.empty()) return;
  std::vector<Item> moved;
  moved.reserve(places.size());
  for (const std::size_t place : places) moved.push_back(std::move(items.at(place)));
  items = std::move(moved);
}

/// The same, of pairs j <= i, in the order that Moments has its products.
std::vector<std::size_t> places_of_pairs(const std::vector<std::size_t>& places) {
  std::vector<std::size_t> pairs;
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const auto [low, high] = std::minmax(places[i], places[j]);
      pairs.push_back(high * (high + 1) / 2 + low);
    }
  }
  return pairs;
}

}  // namespace

std::string identity_of_samples(const Plan& plan) {
  std::string text = fmt::format("{}\n{}\n{}", plan.seed.value(),
                                 fmt::join(observables_of(plan), " "), layout_of(plan).text());
  for (const auto& [key, value, is_extensible, is_unordered] : plan.settings) {
    if (!is_extensible && !is_unordered && key != "sweeps" && key != "precision")
      text += fmt::format("{}: {}\n", key, value);
  }
  return text;
}

bool observables_differ(const Plan& one, const Plan& other) {
  return observables_of(one) != observables_of(other);
}

std::vector<std::string> config_differences(const Plan& stored, const Plan& wanted) {
  const bool is_reordered = !observables_differ(stored, wanted);
  const auto must_stay = [&](const Setting& setting) {
    if (setting.key == "precision") return !is_as_strict(stored, wanted);
    if (setting.key == "sweeps") return stored.sweeps == 0 || stored.sweeps > wanted.sweeps;
    return !setting.is_extensible && !(setting.is_unordered && is_reordered);
  };
  std::map<std::string, std::pair<std::string, std::string>> values;
  for (const Setting& setting : stored.settings) {
    if (must_stay(setting)) values[setting.key].first = setting.value;
  }
  for (const Setting& setting : wanted.settings) {
    if (must_stay(setting)) values[setting.key].second = setting.value;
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
  if (lines.empty())
    lines = wanted.plugins.differences_from(stored.plugins, wanted.accepts_changed_code);
  if (!lines.empty()) return lines;

  const auto places = wanted.index();
  for (const EnsemblePlan& before : stored.ensembles) {
    if (!places.contains(before.path)) lines.push_back(before.path + " is no longer listed");
  }
  return lines;
}

std::vector<std::string> differences(const Plan& stored, const Plan& wanted) {
  std::vector<std::string> lines = config_differences(stored, wanted);
  const auto on_one_line = [](const Plan& plan) {
    std::string text = layout_of(plan).text();
    text.pop_back();
    std::ranges::replace(text, '\n', ';');
    return text;
  };
  if (lines.empty() && on_one_line(stored) != on_one_line(wanted)) {
    lines.push_back(fmt::format("another version laid it out as '{}', not as '{}'",
                                on_one_line(stored), on_one_line(wanted)));
  }
  return lines;
}

std::vector<std::string> surpluses(const SampleEnds& sample_ends, const Plan& wanted,
                                   const Shard& shard) {
  std::vector<std::string> lines;
  for (const EnsemblePlan& ensemble : wanted.ensembles) {
    const auto saved = sample_ends.find(ensemble.path);
    if (saved == sample_ends.end() || saved->second <= shard.samples_of(ensemble)) continue;
    lines.push_back(fmt::format(
        "samples: is now {} for {}, and must be at least {} to cover what is saved",
        ensemble.samples, ensemble.path, shard.locate(ensemble, {saved->second - 1, 1}).end()));
  }
  return lines;
}

std::vector<std::string> omissions(const Plan& stored, const Plan& wanted) {
  const auto lines = differences(stored, wanted);
  return lines.empty() ? surpluses(stored.planned_samples(), wanted, {}) : lines;
}

bool extends(const Plan& wider, const Plan& plan) {
  return is_part_of(plan, wider) &&
         (plan.planned_samples() != wider.planned_samples() || plan.sweeps != wider.sweeps);
}

Reordering::Reordering(const Plan& from, const Plan& to) {
  const auto has_moved = [&](const Setting& setting) {
    return setting.is_unordered && std::ranges::count(to.settings, setting) == 0;
  };
  if (std::ranges::none_of(from.settings, has_moved)) return;
  scalars_ = places_in(from.scalars, to.scalars);
  profiles_ = places_in(from.ensembles.front().profiles, to.ensembles.front().profiles);
}

Accumulator Reordering::operator()(Accumulator accumulator) const {
  permute(accumulator.moments.sums, scalars_);
  permute(accumulator.moments.products, places_of_pairs(scalars_));
  permute(accumulator.histograms, scalars_);
  permute(accumulator.chains, scalars_);
  permute(accumulator.profiles, profiles_);
  return accumulator;
}

MeasuredBlock Reordering::operator()(MeasuredBlock measured) const {
  measured.accumulator = (*this)(std::move(measured.accumulator));
  permute(measured.columns, scalars_);
  return measured;
}

}  // namespace experiments
