// These are the constants as they were: they must never change, and must never be the engine's.
#include "framework/released/layout.hpp"

#include <algorithm>

#include "framework/config/field.hpp"

namespace experiments::released {
namespace {

constexpr std::uint64_t max_weighted_states = 4096;

constexpr auto of_animals = R"(
integer width right_width height source_size components largest_component perimeter holes bonds
large_integer hole_area largest_hole
real gyration_x gyration_y gyration_across gyration_along)";

constexpr auto stages_of_pyramids = R"(
watched height gyration_across gyration_along
stage_bounds 1 2 4 8 12 16)";

constexpr auto of_gas = R"(
real density start_gap
watched density disorder
stage_bounds 1 2 4 8 12 16)";

StoredLayout layout_of_pyramids(const Field& config) {
  StoredLayout layout = StoredLayout::parse(std::string(of_animals) + stages_of_pyramids);
  layout.measured_states = config.require("moves", "1").count(1, UINT64_MAX);
  if (config.find("weight")) {
    layout.measured_states = std::min(layout.measured_states, max_weighted_states);
    layout.watched.insert(layout.watched.end(), {"weight", "start"});
  }
  if (layout.measured_states > 1) {
    for (auto& [name, type] : layout.types) type = animals::ValueType::real;
  }
  return layout;
}

}  // namespace

StoredLayout layout_for(const std::string& config, const PluginRecord& plugins, const Path& file) {
  const Field fields(config, "the config stored in " + file.string());
  const std::string kind = fields.require("experiment", "animals").text();
  StoredLayout layout;
  if (kind == "animals") layout = StoredLayout::parse(of_animals);
  if (kind == "pyramids") layout = layout_of_pyramids(fields);
  if (kind == "gas") layout = StoredLayout::parse(of_gas);
  // The file records the types of its plug-ins.
  for (const PluginFunction& function : plugins.versions) layout.types.erase(function.name);
  return layout;
}

}  // namespace experiments::released
