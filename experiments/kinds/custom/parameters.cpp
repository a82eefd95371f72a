#include "kinds/custom/parameters.hpp"

#include <algorithm>
#include <limits>

#include "framework/base/format.hpp"
#include "framework/config/sequence.hpp"
#include "framework/config/text.hpp"

namespace experiments {
namespace {

constexpr double largest_integer = std::numeric_limits<std::int32_t>::max();
constexpr double largest_real = 1e300;

const std::vector<std::string> truths{"false", "true"};

/// What other readers of YAML take for truths.
const std::vector<std::string> near_truths{"no", "yes", "off", "on"};

bool is_among(const std::vector<std::string>& words, const Field& item) {
  return !item.is_map() && std::ranges::count(words, lower_case(item.text())) > 0;
}

bool is_number_or_range(const Field& item) {
  return item.is_map() || item.located([&] { return as_number(item.text()).has_value(); });
}

void warn_if_not_meant_as_text(const Field& item) {
  if (item.is_quoted() || item.is_map()) return;
  if (is_among(truths, item) || is_among(near_truths, item) || is_number_or_range(item)) {
    item.warn(
        fmt::format("{} is passed as text. If that is meant, annotate the parameter as str; "
                    "for a bool, write only true and false",
                    in_quotes(item.text())));
  }
}

/// The narrowest that holds all the values as they are written.
ParameterType type_written(const Field& field) {
  const auto is_truth = [](const Field& item) { return is_among(truths, item); };
  const auto is_whole = [](const Field& item) {
    return item.text().find('.') == std::string::npos && item.number().get_den() == 1 &&
           abs(item.number()) <= largest_integer;
  };
  const auto gives_integers = [&](const Field& item) {
    if (!item.is_map()) return is_whole(item);
    return std::ranges::all_of(std::array{"from", "to", "step"}, [&](const char* key) {
      return !item.find(key) || is_whole(*item.find(key));
    });
  };
  const std::vector<Field> items = field.items();
  const bool has_quotes = std::ranges::any_of(items, &Field::is_quoted);
  if (!has_quotes && std::ranges::all_of(items, is_truth)) return ParameterType::boolean;
  if (has_quotes || !std::ranges::all_of(items, is_number_or_range)) {
    std::ranges::for_each(items, warn_if_not_meant_as_text);
    return ParameterType::text;
  }
  return std::ranges::all_of(items, gives_integers) ? ParameterType::integer : ParameterType::real;
}

std::vector<Label> read_texts(const Field& field) {
  std::vector<Label> values;
  for (const Field& item : field.items()) {
    const std::string text = item.text();
    if (text.size() > 200 || !is_utf8(text) ||
        std::ranges::any_of(text, [](unsigned char c) { return c < ' '; }))
      item.reject("give at most 200 bytes of printable UTF-8, on one line");
    if (std::ranges::count(values, Label(text)) > 0)
      item.reject(fmt::format("{} is repeated; list each value once", in_quotes(text)));
    values.emplace_back(text);
  }
  return values;
}

Axis read_axis(const Field& field, Parameter parameter) {
  if (parameter.type == ParameterType::any) parameter.type = type_written(field);
  std::vector<Label> values;
  if (parameter.type == ParameterType::text) {
    values = read_texts(field);
  } else if (parameter.type == ParameterType::boolean) {
    for (const std::size_t truth : field.choices(truths, "value"))
      values.emplace_back(static_cast<std::int32_t>(truth));
  } else if (parameter.type == ParameterType::integer) {
    for (const double value : read_integers(field, largest_integer))
      values.emplace_back(static_cast<std::int32_t>(value));
  } else {
    for (const double value : read_reals(field, -largest_real, largest_real))
      values.emplace_back(value);
  }
  return {std::move(parameter), std::move(values)};
}

std::string spelled(const Axis& axis) {
  const auto spell = [type = axis.parameter.type](const Label& value) {
    if (type == ParameterType::text) return yaml_string(to_string(value));
    if (type == ParameterType::boolean) return truths.at(std::get<std::int32_t>(value));
    return to_string(value);
  };
  std::vector<std::string> values;
  std::ranges::transform(axis.values, std::back_inserter(values), spell);
  return fmt::format("{}: {}", yaml_string(axis.parameter.name), yaml_list(values));
}

}  // namespace

std::vector<Axis> read_parameters(const Field& config, const PluginFunction& function, Plan& plan) {
  const std::vector<Parameter> parameters = parameters_of(function);
  std::vector<std::string> names;
  names.reserve(parameters.size());
  for (const Parameter& parameter : parameters) names.push_back(parameter.name);
  const auto given = config.find("parameters");
  if (given) {
    if (names.empty()) given->reject(fmt::format("{} has none", function.title()));
    if (!given->is_map())
      given->reject(
          fmt::format("give each name with its values, as in {{{}: [1, 2]}}", names.front()));
    given->allow_only(names, "parameter");
  }

  std::vector<Axis> axes;
  for (const Parameter& parameter : parameters) {
    const auto fallback = function.defaults.find(parameter.name);
    if (const auto field = given ? given->find(parameter.name, names) : std::nullopt) {
      axes.push_back(read_axis(*field, parameter));
    } else if (fallback == function.defaults.end()) {
      given.value_or(config).reject(
          fmt::format("{0} needs the parameter '{1}'; give it as in 'parameters: {{{1}: [1, 2]}}'",
                      function.title(), parameter.name));
    } else if (fallback->second) {
      const std::string& value = *fallback->second;  // a number, if the type is not declared
      const Field line(
          fmt::format("{}: {}", yaml_string(parameter.name),
                      parameter.type == ParameterType::any ? value : yaml_string(value)),
          "the defaults of " + function.title());
      axes.push_back(read_axis(line.require(parameter.name, ""), parameter));
    }
  }
  std::vector<std::string> entries;
  std::ranges::transform(axes, std::back_inserter(entries), spelled);
  if (!axes.empty())
    plan.settings.push_back({"parameters", fmt::format("{{{}}}", fmt::join(entries, ", ")), true});
  return axes;
}

}  // namespace experiments
