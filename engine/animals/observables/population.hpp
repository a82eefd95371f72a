// Which animals to measure, on any lattice, and which sampler draws them.
#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "animals/observables/observable.hpp"
#include "animals/pyramids/layered_lattice.hpp"
#include "animals/pyramids/schedule.hpp"

namespace animals {

/// What one sample is, when it is a Markov chain.
struct ChainLength {
  double burn_in = default_burn_in;  ///< in moves for each cell
  std::uint64_t states = 1;          ///< that are measured after it, one move apart
  /// If not 0, a state is measured after each of so many sweeps instead. A sweep has one move for
  /// each cell.
  std::uint64_t sweeps = 0;

  [[nodiscard]] double moves(std::int32_t size) const {
    return (burn_in + static_cast<double>(sweeps)) * size + static_cast<double>(states - 1);
  }
  bool operator==(const ChainLength&) const = default;
};

/// An animal has the weight exp(beta * value).
struct Weight {
  /// If this is `keep_coordinates`, the Survey's user gives the value.
  const Observable* observable = nullptr;
  double beta = 0;
  std::string name;  ///< of the observable; it keys the random streams

  bool operator==(const Weight&) const = default;
};

/// A weighted chain changes slowly, so no more of its states are measured than this, evenly spaced.
inline constexpr std::uint64_t max_weighted_states = 4096;

struct Population {
  LayeredLattice lattice = layered(Lattice::square);
  Source source = Source::point;  ///< chains have only this one
  std::int32_t size = 1;
  std::optional<ChainLength> chain;  ///< without one, the exact sampler, which needs the plane
  std::optional<Weight> weight;      ///< for a chain only
  std::uint64_t max_states = max_weighted_states;  ///< that a weighted chain measures

  /// Throws std::bad_optional_access in three dimensions.
  [[nodiscard]] Ensemble ensemble() const { return {plane_lattice(lattice).value(), source, size}; }
  /// How many animals are measured for one sample. A single cell cannot move.
  [[nodiscard]] std::uint64_t states() const {
    if (chain && chain->sweeps > 0) return chain->sweeps;
    if (weight) return std::min(chain->states, max_states);
    return chain && size > 1 ? chain->states : 1;
  }
  bool operator==(const Population&) const = default;
};

constexpr bool is_defined_on(LayeredLattice lattice, const Observable& observable) {
  return plane_lattice(lattice) || observable.scope != Scope::plane;
}

}  // namespace animals
