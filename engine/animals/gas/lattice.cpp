#include "animals/gas/lattice.hpp"

namespace animals {

Graph Torus::graph() const {
  if (lattice == GasLattice::chain) return cycle_graph(side);
  Graph result(sites());
  const auto site = [&](Vertex row, Vertex column) { return row % side * side + column % side; };
  for (Vertex row = 0; row < side; ++row) {
    for (Vertex column = 0; column < side; ++column) {
      result.join(site(row, column), site(row, column + 1));
      result.join(site(row, column), site(row + 1, column));
      if (lattice == GasLattice::hexagonal)
        result.join(site(row, column), site(row + 1, column + 1));
    }
  }
  return result;
}

}  // namespace animals
