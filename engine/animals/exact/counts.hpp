// Exact numbers of directed animals (the paper's sections 4 and 5).
#pragma once

#include <cstddef>

#include "animals/animal.hpp"
#include "animals/gas/lattice.hpp"
#include "animals/series/series.hpp"

namespace animals {

/// By size, up to `largest`. None has size 0.
Series count_animals(Lattice lattice, Source source, std::size_t largest);

/// The animals of point source with no cell to the right of it, likewise.
Series count_half_pyramids(Lattice lattice, std::size_t largest);

/// The animals of one ensemble, by their right half-width, max x.
Series count_by_right_width(const Ensemble& ensemble);

/// By size, for a point source.
std::vector<mpq_class> exact_mean_widths(Lattice lattice, std::size_t largest);

/// The animals of point source on the lattice made of layers of `base`: square from the chain,
/// body-centred cubic from the square lattice, and cubic with second neighbours from the hexagonal.
/// An extended lattice also has a step straight up. Throws TooLarge as density_series does.
Series count_layered_animals(GasLattice base, bool is_extended, std::size_t largest);

}  // namespace animals
