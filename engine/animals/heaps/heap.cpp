#include "animals/heaps/heap.hpp"

#include <algorithm>
#include <stdexcept>

namespace animals {
namespace {

/// `settle` takes a letter and the lowest layer that is free for it, and gives its layer.
template <class Settle>
std::vector<std::size_t> stack_up(const Graph& graph, const Letters& word, Settle settle) {
  std::vector<std::size_t> heights(graph.size());
  std::vector<std::size_t> levels;
  for (const Vertex letter : word) {
    std::size_t free = heights.at(letter);
    for (const Vertex other : graph.neighbours(letter)) free = std::max(free, heights[other]);
    heights[letter] = levels.emplace_back(settle(letter, free)) + 1;
  }
  return levels;
}

Layers gather_layers(const Letters& word, const std::vector<std::size_t>& levels) {
  Layers layers(word.empty() ? 0 : std::ranges::max(levels) + 1);
  for (std::size_t i = 0; i < word.size(); ++i) layers[levels[i]].push_back(word[i]);
  for (Letters& layer : layers) std::ranges::sort(layer);
  return layers;
}

/// The fibres on which a later cell would be above one of the cells added.
class Shadow {
 public:
  explicit Shadow(const Graph& graph) : graph_(graph), covers_(graph.size()) {}

  [[nodiscard]] bool covers(Vertex letter) const { return covers_.at(letter); }
  void add(Vertex letter) {
    covers_.at(letter) = true;
    for (const Vertex other : graph_.neighbours(letter)) covers_[other] = true;
  }

 private:
  const Graph& graph_;
  std::vector<bool> covers_;
};

}  // namespace

std::vector<std::size_t> levels_of(const Graph& graph, const Letters& word) {
  return stack_up(graph, word, [](Vertex /*letter*/, std::size_t free) { return free; });
}

Layers layers_of(const Graph& graph, const Letters& word) {
  return gather_layers(word, levels_of(graph, word));
}

Layers coloured_layers_of(const Graph& graph, const Colouring& colours, const Letters& word) {
  const std::size_t count = colours.empty() ? 1 : std::ranges::max(colours) + 1;
  const auto next_of_its_colour = [&](Vertex letter, std::size_t free) {
    return free + (colours.at(letter) + count - free % count) % count;
  };
  return gather_layers(word, stack_up(graph, word, next_of_its_colour));
}

Letters word_of(const Layers& layers) {
  Letters word;
  for (const Letters& layer : layers) word.insert(word.end(), layer.begin(), layer.end());
  return word;
}

Letters normal_form(const Graph& graph, const Letters& word) {
  return word_of(layers_of(graph, word));
}

bool are_equivalent(const Graph& graph, const Letters& a, const Letters& b) {
  return layers_of(graph, a) == layers_of(graph, b);
}

Letters product(const Graph& graph, Letters below, const Letters& above) {
  below.insert(below.end(), above.begin(), above.end());
  return normal_form(graph, below);
}

Letters dual(const Graph& graph, const Letters& word) {
  return normal_form(graph, {word.rbegin(), word.rend()});
}

bool is_pyramid(const Graph& graph, const Letters& word) {
  return std::ranges::count(levels_of(graph, word), 0) == 1;
}

bool is_strict(const Graph& graph, const Letters& word) {
  std::vector<bool> is_bare(graph.size());  // nothing has come between since its last cell
  for (const Vertex letter : word) {
    if (is_bare.at(letter)) return false;
    is_bare[letter] = true;
    for (const Vertex other : graph.neighbours(letter)) is_bare[other] = false;
  }
  return true;
}

std::vector<std::pair<std::size_t, std::size_t>> hasse_diagram(const Graph& graph,
                                                               const Letters& word) {
  std::vector<std::pair<std::size_t, std::size_t>> arcs;
  for (std::size_t lower = 0; lower < word.size(); ++lower) {
    Shadow beyond(graph);  // of the cells strictly above it
    for (std::size_t upper = lower + 1; upper < word.size(); ++upper) {
      if (!beyond.covers(word[upper])) {
        if (graph.commute(word[lower], word[upper])) continue;
        arcs.emplace_back(lower, upper);
      }
      if (word[upper] == word[lower]) break;  // any later neighbour is above this one
      beyond.add(word[upper]);
    }
  }
  return arcs;
}

Decomposition decompose(const Graph& graph, const Letters& word, std::size_t cell) {
  if (cell >= word.size()) throw std::out_of_range("the heap has no such cell");
  Decomposition parts;
  Shadow shadow(graph);
  for (std::size_t i = 0; i < word.size(); ++i) {
    const bool is_above = i == cell || shadow.covers(word[i]);
    if (is_above) shadow.add(word[i]);
    (is_above ? parts.pyramid : parts.rest).push_back(word[i]);
  }
  return parts;
}

}  // namespace animals
