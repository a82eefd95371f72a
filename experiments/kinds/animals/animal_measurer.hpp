// Measures animals on any lattice, from the exact sampler or from Markov chains.
#pragma once

#include "kinds/animals/selection.hpp"

namespace experiments {

/// Its labels are the lattice, the source unless it has chains, the size, and any beta.
EnsemblePlan plan_animals(const animals::Population& population,
                          const std::shared_ptr<const Selection>& selection, std::uint64_t samples);

}  // namespace experiments
