// The lattices of the hard-particle gas, with periodic boundaries.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "animals/graphs/graph.hpp"

namespace animals {

/// A site has 2, 4 or 6 neighbours.
enum class GasLattice : std::uint8_t { chain, square, hexagonal };

inline constexpr std::array gas_lattices{GasLattice::chain, GasLattice::square,
                                         GasLattice::hexagonal};

constexpr std::string_view name_of(GasLattice lattice) {
  return lattice == GasLattice::chain    ? "chain"
         : lattice == GasLattice::square ? "square"
                                         : "hexagonal";
}

constexpr std::uint32_t colour_count(GasLattice lattice) {
  return lattice == GasLattice::hexagonal ? 3 : 2;
}

/// A ring of `side` sites, or `side` rows of them. Site (row, column) has the colour row + column.
struct Torus {
  GasLattice lattice = GasLattice::chain;
  std::uint32_t side = 2;

  [[nodiscard]] std::uint64_t sites() const {
    return lattice == GasLattice::chain ? side : std::uint64_t{side} * side;
  }
  [[nodiscard]] bool fits_colouring() const {
    return side > 0 && side % colour_count(lattice) == 0;
  }
  [[nodiscard]] Graph graph() const;
};

}  // namespace animals
