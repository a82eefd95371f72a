// The first terms of a partition function, from the surroundings of each vertex. The work grows
// exponentially with the order, but only in proportion to the size of the graph, however wide.
#pragma once

#include <cstddef>

#include "animals/graphs/graph.hpp"
#include "animals/series/series.hpp"

namespace animals {

/// Z(t) up to t^order, without its trailing zeros.
Series low_activity_series(const Graph& graph, std::size_t order);

/// The highest order, up to `order`, at which that takes at most `steps`, each of a few
/// nanoseconds.
std::size_t low_activity_reach(const Graph& graph, std::size_t order, double steps);

}  // namespace animals
