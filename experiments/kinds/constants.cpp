// The built-in observables that cannot vary. A precision target need not wait for them to, and
// their error of 0 is no fault.
#include <fmt/format.h>

#include <algorithm>

#include "animals/observables/observable.hpp"
#include "framework/plan/catalogue.hpp"

namespace experiments {
namespace {

bool is_from_point(const EnsemblePlan& ensemble) {
  return std::ranges::count(ensemble.labels, Label("compact")) == 0;
}

bool is_of_animals(const Plan& plan) { return plan.kind == "animals" || plan.kind == "pyramids"; }

bool is_one_cell(const Plan& plan, const EnsemblePlan& ensemble) {
  const auto size = std::ranges::find(plan.label_names, "size") - plan.label_names.begin();
  return ensemble.labels[size] == Label(1);
}

}  // namespace

bool is_known_constant(const Plan& plan, const EnsemblePlan& ensemble, const Scalar& scalar) {
  const auto is_named = [&](const animals::Observable* any) { return any->name == scalar.name; };
  if (!is_of_animals(plan) || std::ranges::none_of(animals::all_observables(), is_named))
    return false;
  if (is_one_cell(plan, ensemble)) return true;
  return (scalar.name == "components" || scalar.name == "source_size") && is_from_point(ensemble);
}

std::vector<std::string> explain_constants(const Plan& plan) {
  if (!is_of_animals(plan)) return {};
  const bool has_point_source = std::ranges::any_of(plan.ensembles, is_from_point);
  const char* const compact =
      plan.kind == "animals" ? "'source: compact'" : "'source: compact' in 'experiment: animals'";
  std::vector<std::string> sentences;
  const auto explain = [&](std::string_view name, std::string_view reason, std::string_view more) {
    const bool is_listed = std::ranges::count(plan.scalars, name, &Scalar::name) > 0;
    if (has_point_source && is_listed && plan.plugins.find(name) == nullptr)
      sentences.push_back(fmt::format("{} {}. It varies with {}{}.", name, reason, compact, more));
  };
  explain("components",
          "is always 1 from a point source: such an animal is one piece by definition",
          ", and 'holes' counts the components of the complement");
  explain("largest_component",
          "is always the size from a point source: such an animal is one piece by definition", "");
  explain("source_size", "is always 1 from a point source, by definition", "");

  if (!plan.scalars.empty() &&
      std::ranges::any_of(plan.ensembles, std::bind_front(is_one_cell, std::cref(plan))))
    sentences.emplace_back("There is only one animal of size 1, so nothing varies at that size.");
  return sentences;
}

}  // namespace experiments
