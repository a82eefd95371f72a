#include "framework/plan/plugin_function.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "framework/base/file.hpp"

namespace experiments {
namespace {

std::string change_between(const PluginFunction& before, const PluginFunction& now) {
  if (now.digest == before.digest)
    return fmt::format("from the parameters {} to {}", before.parameters, now.parameters);
  return fmt::format("from the digest {:.12} to {:.12}{}", before.digest, now.digest,
                     now.file.empty() ? "" : ", which covers its whole file");
}

}  // namespace

std::string PluginFunction::title() const {
  return file.empty() ? "the plug-in " + name
                      : fmt::format("the plug-in {} ({})", name, Path(file).filename().string());
}

const PluginFunction* PluginRecord::find(std::string_view name) const {
  const auto last =
      std::ranges::find(versions.rbegin(), versions.rend(), name, &PluginFunction::name);
  return last == versions.rend() ? nullptr : &*last;
}

std::vector<PluginFunction> PluginRecord::present() const {
  std::vector<PluginFunction> found;
  std::ranges::copy_if(versions, std::back_inserter(found), [&](const PluginFunction& function) {
    return find(function.name) == &function;
  });
  return found;
}

bool PluginRecord::has(const PluginFunction& function) const {
  return std::ranges::any_of(versions, [&](const PluginFunction& own) {
    return own.name == function.name && own.digest == function.digest &&
           own.parameters == function.parameters;
  });
}

void PluginRecord::inherit(const PluginRecord& earlier) {
  std::vector<PluginFunction> lacking;
  std::ranges::copy_if(earlier.versions, std::back_inserter(lacking),
                       [&](const PluginFunction& function) { return !has(function); });
  versions.insert(versions.begin(), lacking.begin(), lacking.end());
}

std::vector<std::string> PluginRecord::differences_from(const PluginRecord& earlier,
                                                        bool accepts_changed_code) const {
  std::vector<std::string> lines;
  std::set<std::string> changes;  // the functions of one file change together
  for (const PluginFunction& before : earlier.present()) {
    const PluginFunction* const now = find(before.name);
    const auto is_shared = [&](const PluginFunction& function) {
      return function.name == before.name && has(function);
    };
    if (now == nullptr) {
      lines.push_back(fmt::format("{} came from a plug-in, and is now built in", before.name));
    } else if (now->outputs != before.outputs) {
      lines.push_back(
          fmt::format("{} gave {}, and now gives {}", now->title(), before.outputs, now->outputs));
    } else if (!accepts_changed_code && std::ranges::none_of(earlier.versions, is_shared)) {
      const std::string change = change_between(before, *now);
      if (!changes.insert(change).second) continue;
      lines.push_back(fmt::format(
          "{} has changed, {}; if that cannot change its values, pass --accept-changed-code",
          now->title(), change));
    }
  }
  for (const PluginFunction& now : present()) {
    if (earlier.find(now.name) == nullptr)
      lines.push_back(fmt::format("{} was built in, and is now {}", now.name, now.title()));
  }
  return lines;
}

}  // namespace experiments
