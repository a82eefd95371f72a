// A kind of experiment: the keys that are its own, and how they become ensembles.
#pragma once

#include <fmt/ranges.h>

#include <optional>
#include <string>
#include <vector>

#include "framework/config/field.hpp"
#include "framework/plan/instrument.hpp"
#include "framework/plan/plan.hpp"

namespace experiments {

struct Kind {
  std::string name;
  std::vector<std::string> keys;
  /// The samplers that `sampler` can choose, the default first.
  std::vector<std::string> samplers;
  /// Fills in the plan's ensembles, scalars, labels and work unit, and adds the settings of `keys`
  /// and of `samples`. Of the plan's plug-ins it leaves those that it uses.
  std::function<void(const Field& config, Plan& plan)> read;
  /// A paragraph for --help.
  std::string (*describe)();
};

template <class Values>
std::string yaml_list(const Values& values) {
  return fmt::format("[{}]", fmt::join(values, ", "));
}

/// What the items of a list stand for, which says how it may change between runs.
enum class Listing : std::uint8_t { fixed, ensembles, observables };

/// The places among `names` of what a key chooses, or else of `defaults`. Adds its setting.
std::vector<std::size_t> read_choices(const Field& config, const std::string& key,
                                      const std::vector<std::string>& names,
                                      const std::vector<std::size_t>& defaults, Plan& plan,
                                      Listing listing = Listing::fixed);

/// The sample count for each of the `values` that a key scans, every one of which gives
/// `copies` ensembles. Adds its setting.
std::vector<std::uint64_t> read_samples(const Field& config, std::string_view key,
                                        std::size_t values, std::size_t copies, Plan& plan);

/// Reads the key `sweeps`, if it is there, and adds its setting.
void read_sweeps(const Field& config, std::uint64_t most, Plan& plan);

inline constexpr double largest_beta = 1e9;

/// The values of the key `beta`, or a single none if there is no `weight`. Adds its setting.
std::vector<std::optional<double>> read_betas(const Field& config, Plan& plan);

}  // namespace experiments
