// The hard-particle gas on a finite graph, exactly (the paper's section 2.3).
#pragma once

#include <cstddef>
#include <cstdint>

#include "animals/graphs/graph.hpp"
#include "animals/series/series.hpp"

namespace animals {

/// Z(t): the number of ways to put each number of particles on vertices of which no two are joined,
/// up to `order` particles. Throws TooLarge, within seconds, if the graph is too tangled for
/// that order.
Series partition_function(const Graph& graph, std::size_t order = SIZE_MAX);

mpq_class evaluate(const Series& polynomial, const mpq_class& activity);

/// t Z'(t) / Z(t).
mpq_class mean_particles(const Series& partition, const mpq_class& activity);

}  // namespace animals
