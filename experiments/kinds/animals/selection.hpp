// The observables that a config asks for, built in or from plug-ins, for either sampler of animals.
#pragma once

#include <memory>
#include <vector>

#include "animals/observables/population.hpp"
#include "framework/plan/kind.hpp"

namespace experiments {

struct Selection {
  /// The functions that come from one plug-in.
  struct Group {
    std::vector<PluginFunction> functions;
    std::vector<Slot> slots;
  };

  std::vector<const animals::Observable*> surveyed;  ///< what the sampler must provide for
  /// These two are in the plan's order, with null for a plug-in's.
  std::vector<const animals::Observable*> scalars;
  std::vector<const animals::Observable*> profiles;
  std::vector<std::string> profile_names;
  std::vector<Group> groups;
  bool has_means = false;                           ///< each sample is a mean over several states
  std::optional<std::size_t> weight;                ///< its place among the scalars
  std::optional<PluginFunction> weighing_function;  ///< if it is a plug-in's
};

/// What a kind has decided before it reads the observables.
struct ObservableOptions {
  std::vector<std::string> defaults;
  std::vector<animals::LayeredLattice> lattices;  ///< on all of which each must be defined
};

/// Reads the keys `observables` and `weight` into the plan's scalars and plug-ins. The weight is
/// always among the observables.
std::shared_ptr<const Selection> read_observables(const Field& config,
                                                  const ObservableOptions& options, Plan& plan);

}  // namespace experiments
