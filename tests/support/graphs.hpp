// Graphs to test on.
#pragma once

#include <random>

#include "animals/graphs/graph.hpp"

namespace support {

/// Each edge is present with probability 2/5.
inline animals::Graph random_graph(std::size_t size, std::mt19937& random) {
  animals::Graph graph(size);
  for (animals::Vertex a = 0; a < size; ++a) {
    for (animals::Vertex b = 0; b < a; ++b) {
      if (random() % 5 < 2) graph.join(a, b);
    }
  }
  return graph;
}

}  // namespace support
