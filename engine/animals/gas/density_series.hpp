// The density of the hard-particle gas on an infinite lattice, as a series in the activity. Up to
// their alternating signs, its coefficients count the pyramids on one site.
#pragma once

#include <cstddef>

#include "animals/gas/lattice.hpp"
#include "animals/series/series.hpp"

namespace animals {

/// In the plane, each further order takes nearly twice the time and memory. This one takes seconds.
inline constexpr std::size_t max_plane_order = 24;

/// Up to t^order. Throws TooLarge for a plane lattice beyond `max_plane_order`.
Series density_series(GasLattice lattice, std::size_t order);

/// The density on a ring of `sites`, or on the infinite chain if that is 0, where it is the paper's
/// (1 - 1 / sqrt(1 + 4t)) / 2.
double chain_density(const mpq_class& activity, std::uint64_t sites = 0);

}  // namespace animals
