// From a config to a plan.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "framework/plan/catalogue.hpp"
#include "framework/plan/layout.hpp"

namespace experiments {

/// What the command line puts in the place of the config's values.
struct Overrides {
  std::optional<std::uint64_t> seed;
  std::optional<std::uint64_t> samples;
  std::optional<Path> output;
  std::vector<Path> plugins;  ///< beside those of the config
  bool accepts_changed_code = false;
  /// Set if a program wrote the config. Then it has no variables to look up, and no plug-in is
  /// loaded: this says what they are.
  std::optional<PluginRecord> stored;
  std::optional<StoredLayout> layout;  ///< in place of this program's own
};

/// Throws a UsageError for any config that is not right. `name` is its file's: for messages, and
/// for the default output. Loads the plug-ins that it names.
Plan read_plan(std::string_view bytes, const std::string& name, const Overrides& overrides = {});

/// Of a config that a result or a checkpoint holds. It runs no plug-in.
Plan read_stored_plan(const std::string& config, PluginRecord plugins, const StoredLayout& layout,
                      const Path& file);

/// From the plan's settings, with the plug-ins that it has.
Plan read_again(const Plan& plan, const StoredLayout& layout);

/// The same plan, with chains that measure and keep as many states as those of `stored`.
Plan with_states_of(const Plan& stored, const Plan& plan);

}  // namespace experiments
