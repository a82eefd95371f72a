// What a config asks for, in terms that fit every kind of experiment. The runner and the files know
// only this.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "animals/statistics/drift.hpp"
#include "animals/statistics/moments.hpp"
#include "animals/statistics/value_type.hpp"
#include "framework/base/file.hpp"
#include "framework/plan/chain_plan.hpp"
#include "framework/plan/measurer.hpp"
#include "framework/plan/plugin_function.hpp"
#include "framework/plan/warning.hpp"

namespace experiments {

/// A quantity with one value for each sample.
struct Scalar {
  std::string name;
  animals::ValueType type = animals::ValueType::real;
  double precision = 0;  ///< the stderr / mean at which to stop, or 0
  /// If each value is a mean over a chain, how many of its terms the row keeps too.
  std::size_t states = 0;
  bool is_diagnostic = false;  ///< it tests the chains itself, and needs no tests of its own
};

/// A quantity with a count, or a real number, in each of many bins.
struct Profile {
  std::string name;
  /// By default, each bin stands for its own number.
  std::function<animals::BinRange(std::size_t)> bin = [](std::size_t number) {
    return animals::BinRange{static_cast<std::int64_t>(number), static_cast<std::int64_t>(number)};
  };
  bool is_real = false;
};

using Label = std::variant<std::string, std::int32_t, double>;

struct EnsemblePlan {
  std::string path;           ///< of its group in the result; also its identity between runs
  std::vector<Label> labels;  ///< one for each of Plan::label_names
  std::uint64_t samples = 0;
  std::uint64_t work = 1;    ///< for one sample, in Plan::work_unit: a few nanoseconds each
  std::uint64_t batch = 1;   ///< samples are fastest in multiples of this
  std::uint64_t memory = 0;  ///< bytes for each thread
  bool is_timed = false;     ///< users' code adds to the work, so only a clock can tell the cost
  std::vector<Profile> profiles;
  /// Makes its measurer, unless it has a `chain`. Users' kinds set it by this name.
  std::function<std::unique_ptr<Measurer>(std::uint64_t seed)> instrument;
  /// A scalar's exact mean, or NaN.
  std::function<double(std::size_t scalar)> exact_mean;
  /// Optional: the kind's own check of the finished measurements.
  std::function<std::optional<Warning>(const animals::Moments& scalars,
                                       const animals::Moments& stages)>
      check;
  /// Optional: turns the measurer of another ensemble of the plan to this one, and so keeps its
  /// memory. Threads change ensemble with almost every block.
  std::function<void(Measurer&)> retarget;
  double resolution = 0;  ///< the step between the values of a real scalar, if they come in steps
  std::optional<ChainPlan> chain;
};

/// One line of the config, in its standard spelling.
struct Setting {
  std::string key;
  std::string value;
  bool is_extensible = false;  ///< it may change between runs if the ensembles only grow
  bool is_unordered = false;   ///< it lists the scalars and profiles, and their order may change

  bool operator==(const Setting&) const = default;
};

struct Plan {
  std::vector<Setting> settings;  ///< all but the seed and the output
  std::optional<std::uint64_t> seed;
  Path output;
  std::string sampler;
  bool keeps_rows = true;
  PluginRecord plugins;
  bool accepts_changed_code = false;  ///< the user says that a change to a plug-in was harmless

  std::string kind;    ///< of experiment: a built-in one's name, or "custom"
  std::string weight;  ///< the scalar that beta multiplies, if any
  // Of Markov chains. For a stored job, the first two are set before the kind reads the config.
  std::uint64_t measured_states = 0;  ///< of a chain on animals with `moves`, or else 0
  std::uint64_t max_states = 0;       ///< that a row keeps of a chain with `sweeps`, or else 0
  std::uint64_t sweeps = 0;           ///< 0 without that key
  double burn_in = 0;                 ///< in sweeps
  bool has_two_starts = false;        ///< see animals::start_of_chain

  std::string work_unit;
  std::vector<std::string> label_names;
  std::vector<Scalar> scalars;
  /// For Markov chains: the quantities that are watched for drift during the burn-in.
  std::vector<std::string> watched;
  /// Their stages lie between these steps, of a burn-in that ends at the last.
  std::vector<std::uint64_t> stage_bounds{animals::stage_bounds.begin(),
                                          animals::stage_bounds.end()};
  /// The scalars that, if they are measured, should grow as a power of the label `size`.
  std::vector<std::string> growing;
  std::vector<EnsemblePlan> ensembles;
  EnsemblePlan trial;  ///< like those, but small enough to time in a moment

  [[nodiscard]] bool has_precision() const;
  [[nodiscard]] std::size_t stages() const { return watched.size() * (stage_bounds.size() - 1); }
  [[nodiscard]] bool has_chains() const { return ensembles.front().chain.has_value(); }
  [[nodiscard]] bool has_chain_means() const { return measured_states > 1 || sweeps > 0; }
  [[nodiscard]] double resolution_of_means(const EnsemblePlan& ensemble) const {
    return ensemble.resolution / static_cast<double>(std::max<std::uint64_t>(sweeps, 1));
  }
  [[nodiscard]] std::vector<std::string> scalar_names() const;
  /// How many states of its chain each row keeps.
  [[nodiscard]] std::size_t states() const { return scalars.empty() ? 0 : scalars.front().states; }
  /// With room for all that a measurer of the ensemble gives.
  [[nodiscard]] Measurements empty_measurements(const EnsemblePlan& ensemble) const;
  /// Likewise, for one of its chains.
  [[nodiscard]] animals::ChainAverages empty_averages(const EnsemblePlan& ensemble) const;
  /// The place of each ensemble, by its path.
  [[nodiscard]] std::map<std::string, std::size_t> index() const;
  [[nodiscard]] std::map<std::string, std::uint64_t> planned_samples() const;
  /// As it is spelled in `config`, or empty if there is none.
  [[nodiscard]] std::string setting(std::string_view key) const;
  /// The config with its defaults filled in. It reads back as the same plan.
  [[nodiscard]] std::string config() const;
};

std::string to_string(const Label& label);

}  // namespace experiments
