#include "plugins/signature.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <sstream>

#include "framework/base/errors.hpp"
#include "plugins/plugin.hpp"

namespace experiments {
namespace {

/// In the order of animals::ValueType.
constexpr std::array<std::string_view, 4> output_types{"integer", "large_integer", "real",
                                                       "profile"};

/// The columns that tables of results have for any experiment.
constexpr std::array<std::string_view, 8> column_names{
    "experiment", "observable", "samples", "mean", "stderr", "exact", "seed", "index"};

/// Each name, with the place of its type among `types`.
std::vector<std::pair<std::string, std::size_t>> typed_names(
    const PluginFunction& function, const std::string& text,
    std::span<const std::string_view> types) {
  std::vector<std::pair<std::string, std::size_t>> found;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    const std::size_t colon = word.find(':');
    const std::string name = word.substr(0, colon);
    const auto type = std::ranges::find(types, word.substr(colon + 1));
    if (colon == std::string::npos || type == types.end()) {
      refuse("{} declares '{}'; write NAME:TYPE, where the type is one of {}", function.title(),
             word, fmt::join(types, ", "));
    }
    check_name(function, name);
    if (std::ranges::any_of(found, [&](const auto& other) { return other.first == name; }))
      refuse("{} has the name '{}' twice", function.title(), name);
    found.emplace_back(name, type - types.begin());
  }
  return found;
}

}  // namespace

std::vector<Output> outputs_of(const PluginFunction& function) {
  std::vector<Output> outputs;
  for (const auto& [name, type] : typed_names(function, function.outputs, output_types)) {
    for (const Output& other : outputs) {
      if (are_same_name(other.name, name))
        refuse(
            "{} gives both '{}' and '{}'; a config does not tell upper case from lower in "
            "these names",
            function.title(), other.name, name);
    }
    outputs.push_back({name});
    if (output_types[type] != "profile")
      outputs.back().type = static_cast<animals::ValueType>(type);
  }
  if (outputs.empty()) refuse("{} gives nothing to measure", function.title());
  if (outputs.size() > 1 && !function.is_experiment())
    refuse("{} is an observable, so it must have one type", function.title());
  return outputs;
}

std::vector<Parameter> parameters_of(const PluginFunction& function) {
  std::vector<Parameter> parameters;
  for (const auto& [name, type] : typed_names(function, function.parameters, parameter_types))
    parameters.push_back({name, static_cast<ParameterType>(type)});
  return parameters;
}

void note_order(PluginFunction& function) {
  constexpr std::string_view word = " any_order";
  if (function.is_experiment() || !function.outputs.ends_with(word)) return;
  function.outputs.resize(function.outputs.size() - word.size());
  function.plugin->order_free.insert(function.name);
}

void check_name(const PluginFunction& function, const std::string& name) {
  const auto is_letter = [](unsigned char c) {
    return c >= 0x80 || c == '_' || std::isalpha(c) != 0;
  };
  const auto may_follow = [&](unsigned char c) { return is_letter(c) || std::isdigit(c) != 0; };
  if (name.empty() || name.size() > 100 || !is_letter(name[0]) ||
      !std::ranges::all_of(name, may_follow))
    refuse("{} has the name '{:.100}'; use up to 100 letters, digits and underscores",
           function.title(), name);
  if (std::ranges::count(column_names, name) > 0)
    refuse("{} has the name '{}', which is a column of every result; choose another",
           function.title(), name);
}

bool are_same_name(std::string_view one, std::string_view other) {
  const auto lower = [](unsigned char c) { return std::tolower(c); };
  return std::ranges::equal(one, other, {}, lower, lower);
}

}  // namespace experiments
