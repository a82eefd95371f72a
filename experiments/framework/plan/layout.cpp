#include "framework/plan/layout.hpp"

#include <fmt/ranges.h>

#include <array>
#include <iterator>
#include <sstream>

#include "framework/base/errors.hpp"

namespace experiments {
namespace {

constexpr std::array<std::pair<std::string_view, animals::ValueType>, 3> type_keys{
    {{"integer", animals::ValueType::integer},
     {"large_integer", animals::ValueType::large_integer},
     {"real", animals::ValueType::real}}};

template <class Value>
std::vector<Value> read_values(std::istream& words) {
  std::vector<Value> values(std::istream_iterator<Value>(words), {});
  if (!words.eof() || values.empty()) fail("its layout is damaged");
  return values;
}

}  // namespace

std::string StoredLayout::text() const {
  std::string lines = fmt::format("measured_states {}\n", measured_states);
  const auto add_line = [&](std::string_view key, const auto& values) {
    if (!values.empty()) lines += fmt::format("{} {}\n", key, fmt::join(values, " "));
  };
  for (const auto& [key, type] : type_keys) {
    std::vector<std::string> names;
    for (const auto& [name, own_type] : types) {
      if (own_type == type) names.push_back(name);
    }
    add_line(key, names);
  }
  add_line("watched", watched);
  add_line("stage_bounds", stage_bounds);
  if (max_states > 0)
    lines += fmt::format("max_states {}\nstarts {}\n", max_states, has_two_starts ? 2 : 1);
  return lines;
}

StoredLayout StoredLayout::parse(std::string_view text) {
  StoredLayout layout;
  std::istringstream lines{std::string(text)};
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::string key;
    words >> key;
    if (key == "measured_states")
      layout.measured_states = read_values<std::uint64_t>(words).front();
    if (key == "max_states") layout.max_states = read_values<std::uint64_t>(words).front();
    if (key == "starts") layout.has_two_starts = read_values<int>(words).front() == 2;
    if (key == "watched") layout.watched = read_values<std::string>(words);
    if (key == "stage_bounds") layout.stage_bounds = read_values<std::uint64_t>(words);
    for (const auto& [type_key, type] : type_keys) {
      if (key != type_key) continue;
      for (const std::string& name : read_values<std::string>(words)) layout.types[name] = type;
    }
  }
  const bool has_stages = layout.stage_bounds.size() >= 2;
  if (layout.watched.empty() == has_stages) fail("its layout is damaged");
  return layout;
}

void StoredLayout::impose_on(Plan& plan) const {
  for (Scalar& scalar : plan.scalars) {
    if (const auto stored = types.find(scalar.name); stored != types.end())
      scalar.type = stored->second;
  }
  if (plan.sweeps > 0) plan.has_two_starts = has_two_starts;
  plan.watched = watched;
  if (!watched.empty()) plan.stage_bounds = stage_bounds;
}

StoredLayout layout_of(const Plan& plan) {
  StoredLayout layout{.measured_states = plan.measured_states, .watched = plan.watched};
  for (const Scalar& scalar : plan.scalars) layout.types[scalar.name] = scalar.type;
  if (!plan.watched.empty()) layout.stage_bounds = plan.stage_bounds;
  layout.max_states = plan.max_states;
  layout.has_two_starts = plan.sweeps > 0 && plan.has_two_starts;
  return layout;
}

}  // namespace experiments
