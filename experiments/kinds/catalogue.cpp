#include "framework/plan/catalogue.hpp"

#include <algorithm>

#include "animals/observables/observable.hpp"
#include "framework/base/errors.hpp"
#include "kinds/custom/custom_kind.hpp"
#include "kinds/instruction_set.hpp"
#include "plugins/crash_report.hpp"
#include "plugins/library.hpp"
#include "plugins/plugin.hpp"
#include "plugins/python.hpp"
#include "plugins/signature.hpp"

namespace experiments {

#define EXPERIMENT_KIND(name) Kind name##_kind();
#include "kinds/kinds.def"
#undef EXPERIMENT_KIND

namespace {

/// For an experiment, the kinds and the groups of a result. For an observable, those that are built
/// in and the labels of their ensembles.
std::vector<std::string> taken_names(const PluginFunction& function) {
  std::vector<std::string> names;
  if (function.is_experiment()) {
    names = {"summary", "provenance", "plugins"};
    for (const Kind& kind : all_kinds()) names.push_back(kind.name);
  } else {
    names = {"lattice", "source", "size"};
    for (const animals::Observable* observable : animals::all_observables())
      names.emplace_back(observable->name);
  }
  return names;
}

void admit(const PluginFunction& function, PluginRecord& record) {
  check_name(function, function.name);
  for (const std::string& name : taken_names(function)) {
    if (are_same_name(name, function.name))
      refuse("{} clashes with the built-in name '{}'; give it another", function.title(), name);
  }
  for (const PluginFunction& other : record.versions) {
    if (are_same_name(other.name, function.name))
      refuse("{} clashes with {}; give one of them another name", function.title(), other.title());
  }
  record.versions.push_back(function);
}

}  // namespace

std::vector<Kind> all_kinds(const PluginRecord& plugins) {
  std::vector<Kind> kinds{
#define EXPERIMENT_KIND(name) name##_kind(),
#include "kinds/kinds.def"
#undef EXPERIMENT_KIND
  };
  for (const PluginFunction& function : plugins.present()) {
    if (!function.is_experiment()) continue;
    // A stored job keeps its own experiment, though a later version may have one of that name.
    std::erase_if(kinds, [&](const Kind& kind) { return are_same_name(kind.name, function.name); });
    kinds.push_back(custom_kind(function));
  }
  return kinds;
}

PluginRecord load_plugins(std::span<const Path> files) {
  PluginRecord record;
  std::vector<Path> scripts;
  for (auto file = files.begin(); file != files.end(); ++file) {
    std::error_code absent;
    if (!std::filesystem::is_regular_file(*file, absent))
      refuse("there is no plug-in {}", file->string());
    if (std::any_of(files.begin(), file, [&](const Path& other) {
          return std::filesystem::equivalent(other, *file, absent);
        }))
      continue;
    if (is_compiled(*file)) {
      report_crashes();
      for (const PluginFunction& function : load_library(*file)) admit(function, record);
    } else if (file->extension() == ".py" || file->extension() == ".pickle") {
      scripts.push_back(*file);
    } else {
      refuse(
          "the plug-in {} is neither a Python file, ending in .py, nor a shared library; compile C "
          "or C++ with -shared -fPIC",
          file->string());
    }
  }
  if (scripts.empty()) return record;
  for (const PluginFunction& function : load_python(scripts)) admit(function, record);
  return record;
}

std::string versions_under(Plugin& plugin) { return plugin.versions(); }

std::string instruction_set() { return std::string(chosen_kernels().name); }

}  // namespace experiments
