// What a plug-in's function takes and gives. C libraries, Python and result files all spell it the
// same way: names with their types, as in "size:integer bias:real".
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "animals/statistics/value_type.hpp"
#include "framework/plan/plugin_function.hpp"

namespace experiments {

/// More bins than this would swamp the messages and the files.
inline constexpr std::size_t max_profile_bins = 1 << 20;

struct Output {
  std::string name;
  std::optional<animals::ValueType> type;  ///< none for a profile
};

/// With `any`, the config's values decide.
enum class ParameterType : std::uint8_t { integer, real, boolean, text, any };
inline constexpr std::array<std::string_view, 5> parameter_types{"integer", "real", "boolean",
                                                                 "text", "any"};

struct Parameter {
  std::string name;
  ParameterType type = ParameterType::any;
};

/// These two refuse what is misspelt, repeated or reserved, and name the function.
std::vector<Output> outputs_of(const PluginFunction& function);
std::vector<Parameter> parameters_of(const PluginFunction& function);

/// Moves the word any_order from the end of an observable's outputs to its plug-in's `order_free`.
void note_order(PluginFunction& function);

/// Refuses a name that could not be a column in Python or R, or a group of a result.
void check_name(const PluginFunction& function, const std::string& name);

/// Names are in any letter case, as all words of a config are.
bool are_same_name(std::string_view one, std::string_view other);

}  // namespace experiments
