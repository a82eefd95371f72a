// The paper's sampler (section 6): a uniform word spells a uniform animal.
#pragma once

#include <cstdint>

#include "animals/random/stream.hpp"
#include "animals/words/word.hpp"

namespace animals {

struct RandomWord {
  Word word;
  std::uint64_t draws = 0;  ///< letters drawn, counting those of abandoned attempts
};

/// A uniform word among those that spell the ensemble's animals. Any word will do for a compact
/// source. For a point source the path must not go below its start, and begins again if it does.
RandomWord random_word(const Ensemble& ensemble, Generator& random);

}  // namespace animals
