// What a plan, and every file of its job, knows of a user's own code. It is enough to read, merge
// and extend the job, so that only a run needs the code itself.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "framework/plan/value_record.hpp"

namespace experiments {

class Plugin;

struct PluginFunction {
  std::string name;
  std::string role;  ///< observable, experiment or chain
  std::string language;
  std::string file;
  std::string digest;
  std::string source;
  std::string meaning;
  // Names with their types, as in plugins/signature.hpp.
  std::string parameters;
  std::string outputs;

  /// Null if the function is known only from a file.
  std::shared_ptr<Plugin> plugin;
  /// The parameters that a config may leave out, and the value that is then recorded, if any.
  std::map<std::string, std::optional<std::string>> defaults;
  bool has_second_start = false;  ///< of a chain
  std::string versions;           ///< as from Plugin::versions, once it is ready for use

  /// True of a chain too.
  [[nodiscard]] bool is_experiment() const { return role != "observable"; }
  [[nodiscard]] bool is_chain() const { return role == "chain"; }
  /// "the plug-in coins (mine.py)"
  [[nodiscard]] std::string title() const;
};

/// The members that are stored.
inline constexpr std::array<std::pair<const char*, std::string PluginFunction::*>, 9>
    plugin_columns{{{"name", &PluginFunction::name},
                    {"role", &PluginFunction::role},
                    {"language", &PluginFunction::language},
                    {"file", &PluginFunction::file},
                    {"digest", &PluginFunction::digest},
                    {"source", &PluginFunction::source},
                    {"meaning", &PluginFunction::meaning},
                    {"parameters", &PluginFunction::parameters},
                    {"outputs", &PluginFunction::outputs}}};

/// Every version of every function that has made samples of a job. Of several with one name, the
/// last is the present one.
class PluginRecord {
 public:
  std::vector<PluginFunction> versions;
  ValueRecord values;

  /// The present version, or null.
  [[nodiscard]] const PluginFunction* find(std::string_view name) const;
  [[nodiscard]] std::vector<PluginFunction> present() const;

  /// Adds, as earlier ones, the versions that it lacks. It leaves the `values` alone.
  void inherit(const PluginRecord& earlier);

  /// Why samples from `earlier` cannot count with these, a line for each function.
  [[nodiscard]] std::vector<std::string> differences_from(const PluginRecord& earlier,
                                                          bool accepts_changed_code) const;

 private:
  [[nodiscard]] bool has(const PluginFunction& function) const;
};

}  // namespace experiments
