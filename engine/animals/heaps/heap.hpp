// Heaps on a graph (the paper's section 3): words in which letters commute unless they are equal or
// joined. A function on heaps takes any word for one, and a cell is a place in that word.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "animals/graphs/graph.hpp"

namespace animals {

using Letters = std::vector<Vertex>;
/// From the base up, each in increasing order.
using Layers = std::vector<Letters>;

/// The layer of each cell, from 0: the lowest that is above all earlier cells that do not commute.
std::vector<std::size_t> levels_of(const Graph& graph, const Letters& word);
Layers layers_of(const Graph& graph, const Letters& word);

/// With r colours, layer i holds only colour i mod r. A layer may be empty.
Layers coloured_layers_of(const Graph& graph, const Colouring& colours, const Letters& word);

/// The layers read one after another.
Letters word_of(const Layers& layers);
/// The one word of a heap that lists its layers.
Letters normal_form(const Graph& graph, const Letters& word);
bool are_equivalent(const Graph& graph, const Letters& a, const Letters& b);

/// `above` dropped on `below`.
Letters product(const Graph& graph, Letters below, const Letters& above);
/// The heap with gravity reversed.
Letters dual(const Graph& graph, const Letters& word);

/// Its base is one cell.
bool is_pyramid(const Graph& graph, const Letters& word);
/// No cell rests straight on another of its fibre.
bool is_strict(const Graph& graph, const Letters& word);

/// The arcs of the Hasse diagram: pairs of cells, the lower first, with none between them.
std::vector<std::pair<std::size_t, std::size_t>> hasse_diagram(const Graph& graph,
                                                               const Letters& word);

/// A heap as a product, whose second factor is the pyramid of the cells at or above one.
struct Decomposition {
  Letters rest;
  Letters pyramid;
};
/// Each factor keeps its letters in the order of `word`.
Decomposition decompose(const Graph& graph, const Letters& word, std::size_t cell);

}  // namespace animals
