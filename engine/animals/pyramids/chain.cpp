#include "animals/pyramids/chain.hpp"

#include <stdexcept>

#include "animals/words/bijection.hpp"

namespace animals {

Stream stream_of_chain(std::uint64_t seed, LayeredLattice lattice, std::int32_t size,
                       std::uint64_t index) {
  if (size < 1 || size > max_pyramid_size)
    throw std::invalid_argument("a pyramid must have from 1 to 1,000,000 cells");
  if (index >= index_limit) throw std::invalid_argument("the index must be below 2^50");
  // The streams of the gas all have a point source, so these are apart from them.
  const auto both = static_cast<std::int32_t>(number_of(lattice) << 24) | size;
  return stream_of(seed, {Lattice::square, Source::compact, both}, index, Purpose::gas);
}

std::vector<Site> by_layer(std::vector<Site> sites) {
  std::sort(sites.begin(), sites.end());
  return sites;
}

Animal as_plane_animal(Lattice lattice, std::span<const Site> sites) {
  Animal cells;
  cells.reserve(sites.size());
  for (const Site& site : sites) cells.push_back({site.fibre.x, site.layer});
  return animal_of(word_of(cells, lattice), lattice);
}

template class Chain<Pyramid>;

}  // namespace animals
