// One animal to be drawn, and the ways to find it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>

#include "animals/observables/population.hpp"
#include "framework/base/file.hpp"

namespace experiments {

struct PlaneAnimal {
  animals::Lattice lattice = animals::Lattice::square;
  animals::Animal cells;  ///< in the order of dropping, which is that of its word
  std::string title;
};

/// An animal in three dimensions.
struct SolidAnimal {
  animals::LayeredLattice lattice;
  std::vector<animals::Site> sites;  ///< sorted
  std::string title;
};

/// What names a sample.
struct SampleName {
  std::uint64_t seed = 0;
  animals::Ensemble ensemble;
  std::uint64_t index = 0;
};

/// What names the first state after the burn-in of a Markov chain.
struct ChainName {
  std::uint64_t seed = 0;
  animals::LayeredLattice lattice;
  std::int32_t size = 1;
  std::uint64_t index = 0;
  double burn_in = 0;
  std::optional<animals::Weight> weight;
};

using AnimalName = std::variant<SampleName, ChainName>;

std::string title_of(const SampleName& name);
std::string title_of(const ChainName& name);
PlaneAnimal rebuild(const SampleName& name);
std::variant<PlaneAnimal, SolidAnimal> rebuild(const ChainName& name);
PlaneAnimal animal_of_word(const std::string& word, animals::Lattice lattice);

/// Refuses a name that is not a built-in scalar of the lattice.
animals::Weight built_in_weight(const std::string& name, double beta,
                                animals::LayeredLattice lattice);

/// What the user has said of the sample that they want.
struct SampleQuery {
  std::optional<animals::LayeredLattice> lattice;
  std::optional<animals::Source> source;
  std::optional<std::int32_t> size;
  std::optional<double> beta;
  std::uint64_t index = 0;
  std::optional<std::uint64_t> count;  ///< of samples from that index on
  /// In place of the index: the first sample with the largest or smallest value of this.
  std::optional<std::string> observable;
  bool wants_largest = true;
};

/// Refuses unless exactly one ensemble of the result fits the query.
AnimalName find_sample(const Path& result, const SampleQuery& query);

}  // namespace experiments
