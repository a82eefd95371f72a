// Users' code, once it is loaded: a shared library, or a Python process.
#pragma once

#include <fmt/format.h>

#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "animals/animal.hpp"
#include "animals/random/named_stream.hpp"
#include "animals/sampling/heartbeat.hpp"
#include "framework/plan/chain_plan.hpp"
#include "framework/plan/measurer.hpp"
#include "framework/plan/plugin_function.hpp"

namespace experiments {

/// The values of an experiment's parameters, in the order of its declaration.
struct Arguments {
  std::vector<std::string> texts;
  std::vector<double> numbers;  ///< NaN for a text
};

/// What the next samples belong to.
struct SampleContext {
  std::string description;  ///< for messages
  // For observables.
  std::string lattice;
  bool is_of_chain = false;
  // For an experiment.
  Arguments arguments;
  animals::StreamKey key{};
  std::optional<double> beta;  ///< of a chain with a weight
};

struct PluginFailure : std::runtime_error {
  PluginFailure(std::string_view title, std::uint64_t index, const SampleContext& context,
                std::string_view fault)
      : std::runtime_error(fmt::format("{} failed on sample {} of {}: {}", title, index,
                                       context.description, fault)) {}
};

/// Calls some functions of one plug-in, for one thread: either observables, or one experiment.
/// A failure throws PluginFailure, or FailureOnCells if it was on an animal of a chain.
class Caller {
 public:
  /// Is given the values of each output, in the order of the samples. The outputs of all the
  /// functions are numbered in turn. A scalar has one value, which fits its type.
  using Sink = std::function<void(std::size_t output, std::span<const double> values)>;

  virtual ~Caller() = default;

  SampleContext context;

  /// The values may not come until `finish`. All animals until then must have one size.
  virtual void observe(std::uint64_t index, animals::Coordinates cells) = 0;
  virtual void finish() {}
  /// Where the next animals can be put, `stride` numbers apart, so that `observe` need not copy
  /// them. Null if there is no such place.
  virtual std::int32_t* room_for(std::size_t /*animals*/, std::size_t /*stride*/) {
    return nullptr;
  }

  virtual void run(std::uint64_t first, std::uint64_t count) = 0;
};

/// A user's Markov chain, whose steps are sweeps. Its failures are as those of a Caller.
class PluginChain : public animals::MarkovChain {
 public:
  std::uint64_t seed = 0;
  SampleContext context;
  std::vector<Slot> slots;  ///< of its outputs

 protected:
  [[nodiscard]] Caller::Sink sink_into(animals::ChainAverages& averages) const {
    return [this, &averages](std::size_t output, std::span<const double> values) {
      slots[output].add(values, averages);
    };
  }
};

class Plugin {
 public:
  virtual ~Plugin() = default;

  /// The names of the observables that take the cells in any order.
  std::set<std::string> order_free;

  /// Makes a function ready for use. An experiment that has not declared its outputs is run once on
  /// the `trial`, to find them. A chain makes one sweep there, to show that it works.
  virtual void prepare(PluginFunction& /*function*/, const SampleContext& /*trial*/) {}

  /// May be called from any thread. The heartbeat is called at least between samples.
  virtual std::unique_ptr<Caller> caller(std::vector<PluginFunction> functions, Caller::Sink sink,
                                         animals::Heartbeat heartbeat) = 0;

  virtual std::unique_ptr<PluginChain> chain(const PluginFunction& function,
                                             animals::Heartbeat heartbeat) = 0;

  /// Of what it runs on, such as "Python 3.11.2, NumPy 1.24.2". Empty for a shared library.
  virtual std::string versions() { return ""; }

  /// The bytes that a caller takes, for animals of this size.
  [[nodiscard]] virtual std::uint64_t memory(std::uint64_t /*size*/) const { return 0; }
};

}  // namespace experiments
