// What every Markov chain offers, built in or a user's own. A ChainDriver does the rest.
#pragma once

#include <cstdint>
#include <vector>

#include "animals/chains/averages.hpp"

namespace animals {

/// Of a chain that has two different starts, the one that it takes: 0 or 1.
constexpr int start_of_chain(std::uint64_t index) { return static_cast<int>(index % 2); }

/// A *step* is the least work after which it can be saved: a move, or a sweep.
class MarkovChain {
 public:
  virtual ~MarkovChain() = default;

  /// Begins the chain with this index. Returns how many of its first steps still belong to the
  /// start, and so come before the burn-in.
  virtual std::uint64_t start(std::uint64_t index) = 0;
  virtual void advance(std::uint64_t steps) = 0;
  /// The quantities to watch for drift during the burn-in.
  virtual std::vector<double> watched() { return {}; }
  /// Adds the values of the present state.
  virtual void measure(ChainAverages& averages) = 0;
  /// A chain may put off the work of `advance` and `measure` until this, to do it in batches.
  virtual void flush(ChainAverages& /*averages*/) {}

  /// With the position in its random stream.
  virtual void save(StateWriter& saved) = 0;
  /// In place of `start`.
  virtual void load(std::uint64_t index, StateReader& saved) = 0;
};

}  // namespace animals
