// One animal to be drawn, and the ways to find it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "animals/animal.hpp"
#include "base/file.hpp"

namespace experiments {

struct Specimen {
  animals::Lattice lattice = animals::Lattice::square;
  animals::Animal cells;  ///< in the order of dropping, which is that of its word
  std::string title;
};

/// What names a sample.
struct SampleName {
  std::uint64_t seed = 0;
  animals::Ensemble ensemble;
  std::uint64_t index = 0;
};

std::string title_of(const SampleName& name);
Specimen rebuild(const SampleName& name);
Specimen spell_out(const std::string& word, animals::Lattice lattice);

/// What the user has said of the sample that they want.
struct SampleQuery {
  std::optional<animals::Lattice> lattice;
  std::optional<animals::Source> source;
  std::optional<std::int32_t> size;
  std::uint64_t index = 0;
  std::optional<std::uint64_t> count;  ///< of samples from that index on
  /// In place of the index: the first sample with the largest or smallest value of this.
  std::optional<std::string> observable;
  bool wants_largest = true;
};

/// Refuses unless exactly one ensemble of the result fits the query.
SampleName find_sample(const Path& result, const SampleQuery& query);

}  // namespace experiments
