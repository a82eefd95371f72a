#include "framework/plan/value_record.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "framework/base/errors.hpp"

namespace experiments {
namespace {

/// Another processor or library may round otherwise, in single precision too.
constexpr double tolerance = 1e-6;

constexpr auto values_changed = "values-changed";

std::string describe(const Probe& probe) {
  const std::string samples =
      probe.count == 1 ? fmt::format("sample {}", probe.first)
                       : fmt::format("samples {}-{}", probe.first, probe.first + probe.count - 1);
  return fmt::format("{} in {} of {}", probe.output, samples, probe.ensemble);
}

std::string rest_of_line(std::istream& words) {
  std::string rest;
  std::getline(words >> std::ws, rest);
  return rest;
}

}  // namespace

std::optional<Mismatch> compare(const Probes& one, const Probes& other) {
  std::optional<Mismatch> worst;
  for (const auto& [probe, checksum] : one) {
    const auto twin = other.find(probe);
    if (twin == other.end() || twin->second.sum == checksum.sum) continue;
    if (std::abs(twin->second.sum - checksum.sum) > tolerance * checksum.scale)
      return Mismatch{describe(probe)};
    if (!worst) worst = {describe(probe), true};
  }
  return worst;
}

bool ValueRecord::is_reproducible() const {
  return std::ranges::count(warnings, not_reproducible, &Warning::code) == 0;
}

bool ValueRecord::contradicts(const ValueRecord& earlier) const {
  const auto mismatch = compare(earlier.probes, probes);
  return mismatch && !mismatch->is_rounding &&
         std::ranges::count(warnings, values_changed, &Warning::code) == 0;
}

void ValueRecord::add(const Warning& warning) {
  if (std::ranges::count(warnings, warning.code, &Warning::code) == 0) warnings.push_back(warning);
}

void ValueRecord::inherit(const ValueRecord& other) {
  probes.insert(other.probes.begin(), other.probes.end());
  for (const std::string& version : other.versions) {
    if (std::ranges::count(versions, version) == 0) versions.push_back(version);
  }
  for (const Warning& warning : other.warnings) add(warning);
}

void ValueRecord::admit(const ValueRecord& other, bool is_accepted, std::string_view whose) {
  const bool is_comparable = is_reproducible() && other.is_reproducible();
  const auto mismatch = is_comparable ? compare(probes, other.probes) : std::nullopt;
  inherit(other);
  if (!mismatch) return;
  const std::string versions_seen =
      versions.size() > 1 ? fmt::format(" ({})", fmt::join(versions, "; then ")) : "";
  if (mismatch->is_rounding) {
    return add({"values-rounded",
                fmt::format("the plug-in's values differed in their last digits between runs{}, as "
                            "they can on two processors; the statistics are sound, but the seed "
                            "will not repeat every digit",
                            versions_seen)});
  }
  if (!is_accepted) {
    throw ChangedValues(fmt::format(
        "the plug-in's values {} differ from those of the rest of the job: see {}. Its data, a "
        "helper or a library has changed{}. Restore that, or start again with another output or "
        "--overwrite. If both versions sample the same law, pass --accept-changed-code",
        whose, mismatch->where, versions_seen));
  }
  add({values_changed,
       fmt::format("the samples come from versions of the plug-in that give different values{}, as "
                   "for {}; --accept-changed-code let them be mixed",
                   versions_seen, mismatch->where)});
}

std::string ValueRecord::text() const {
  std::string lines;
  for (const std::string& version : versions) lines += fmt::format("versions {}\n", version);
  for (const auto& [code, text] : warnings) lines += fmt::format("warning {} {}\n", code, text);
  for (const auto& [probe, checksum] : probes) {
    lines += fmt::format("probe {} {} {} {} {} {}\n", probe.first, probe.count, checksum.sum,
                         checksum.scale, probe.output, probe.ensemble);
  }
  return lines;
}

ValueRecord ValueRecord::parse(std::string_view text) {
  ValueRecord record;
  std::istringstream lines{std::string(text)};
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::string key;
    words >> key;
    if (key == "versions") {
      record.versions.push_back(rest_of_line(words));
    } else if (key == "warning") {
      words >> key;
      record.warnings.push_back({key, rest_of_line(words)});
    } else if (key == "probe") {
      Probe probe;
      Checksum checksum;
      words >> probe.first >> probe.count >> checksum.sum >> checksum.scale >> probe.output;
      probe.ensemble = rest_of_line(words);
      record.probes[probe] = checksum;
    }
    if (words.fail()) fail("its record of the plug-ins' values is damaged");
  }
  return record;
}

}  // namespace experiments
