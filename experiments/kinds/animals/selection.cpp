#include "kinds/animals/selection.hpp"

#include <algorithm>

#include "plugins/plugin.hpp"
#include "plugins/signature.hpp"

namespace experiments {
namespace {

/// Those of plug-ins come last. A stored job keeps its own, though a later version may have one of
/// that name.
std::vector<std::string> names_on_offer(const PluginRecord& plugins) {
  std::vector<std::string> names;
  for (const animals::Observable* observable : animals::all_observables())
    names.emplace_back(observable->name);
  for (const PluginFunction& function : plugins.present()) {
    if (function.is_experiment()) continue;
    std::erase_if(names,
                  [&](const std::string& name) { return are_same_name(name, function.name); });
    names.push_back(function.name);
  }
  return names;
}

/// `observable` is null for a plug-in's, and a profile has no `type`.
Slot add_slot(const std::string& name, const animals::Observable* observable,
              std::optional<animals::ValueType> type, Selection& selection, Plan& plan) {
  if (!type) {
    selection.profiles.push_back(observable);
    selection.profile_names.push_back(name);
    return {selection.profiles.size() - 1, true};
  }
  selection.scalars.push_back(observable);
  plan.scalars.push_back({name, selection.has_means ? animals::ValueType::real : *type});
  return {selection.scalars.size() - 1, false};
}

void add_function(PluginFunction function, Selection& selection, Plan& plan) {
  const Slot slot =
      add_slot(function.name, nullptr, outputs_of(function).front().type, selection, plan);
  if (function.plugin) function.plugin->prepare(function, {});
  auto& groups = selection.groups;
  auto group = std::ranges::find(groups, function.plugin, [](const Selection::Group& one) {
    return one.functions.front().plugin;
  });
  if (group == groups.end()) group = groups.emplace(group);
  group->functions.push_back(std::move(function));
  group->slots.push_back(slot);
}

}  // namespace

std::shared_ptr<const Selection> read_observables(const Field& config,
                                                  const ObservableOptions& options, Plan& plan) {
  const std::vector<std::string> names = names_on_offer(plan.plugins);
  std::vector<std::size_t> usual;
  usual.reserve(options.defaults.size());
  for (const std::string& name : options.defaults)
    usual.push_back(std::ranges::find(names, name) - names.begin());
  std::vector<std::size_t> places =
      read_choices(config, "observables", names, usual, plan, Listing::observables);
  const auto weight_field = config.find("weight");
  const std::size_t weight =
      weight_field ? weight_field->choice(names, "observable") : names.size();
  if (weight_field) {
    plan.weight = names[weight];
    plan.settings.push_back({"weight", plan.weight});
    if (std::ranges::count(places, weight) == 0) places.push_back(weight);
  }

  Selection selection{.has_means = plan.has_chain_means()};
  std::vector<std::string> chosen;
  for (const std::size_t place : places) {
    const std::string& name = chosen.emplace_back(names[place]);
    if (const PluginFunction* const function = plan.plugins.find(name);
        function != nullptr && !function->is_experiment()) {
      add_function(*function, selection, plan);
      continue;
    }
    const animals::Observable* const observable =
        *std::ranges::find(animals::all_observables(), name, &animals::Observable::name);
    for (const animals::LayeredLattice lattice : options.lattices) {
      if (is_defined_on(lattice, *observable)) continue;
      config.require(place == weight ? "weight" : "observables", "")
          .reject(fmt::format("{} is defined only in the plane; {} has height, gyration_across, "
                              "gyration_along, bonds, and those of plug-ins",
                              name, name_of(lattice)));
    }
    add_slot(name, observable,
             observable->is_scalar() ? std::optional(observable->type) : std::nullopt, selection,
             plan);
    selection.surveyed.push_back(observable);
  }
  if (weight_field) {
    const auto scalar = std::ranges::find(plan.scalars, names[weight], &Scalar::name);
    if (scalar == plan.scalars.end())
      weight_field->reject(fmt::format(
          "{} is a profile, and a weight needs one value for each animal", names[weight]));
    selection.weight = scalar - plan.scalars.begin();
    if (selection.scalars[*selection.weight] == nullptr)
      selection.weighing_function = *plan.plugins.find(names[weight]);
  }
  if (plan.has_chain_means() && weight_field && plan.keeps_rows) {
    for (Scalar& scalar : plan.scalars) scalar.states = plan.measured_states;
  }
  if (!selection.groups.empty()) selection.surveyed.push_back(&animals::keep_coordinates);
  std::erase_if(plan.plugins.versions, [&](const PluginFunction& function) {
    return function.is_experiment() || std::ranges::count(chosen, function.name) == 0;
  });
  return std::make_shared<Selection>(std::move(selection));
}

}  // namespace experiments
