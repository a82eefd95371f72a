// The exact distribution of the height of plane animals, by a transfer from layer to layer.
#pragma once

#include <vector>

#include "animals/animal.hpp"
#include "animals/series/series.hpp"

namespace animals {

/// The largest size that finishes well within a minute.
constexpr std::int32_t height_count_limit(Lattice lattice, Source source) {
  if (lattice == Lattice::square) return source == Source::point ? 40 : 27;
  return source == Source::point ? 25 : 17;
}

/// The number of animals of each size up to `largest.size`, by height: [size][height].
/// Throws TooLarge beyond the limit.
std::vector<Series> count_by_height(const Ensemble& largest);

}  // namespace animals
