#include "animals/graphs/graph.hpp"

#include <algorithm>
#include <deque>

namespace animals {

void Graph::join(Vertex a, Vertex b) {
  if (!commute(a, b)) return;
  neighbours_.at(b).insert(std::ranges::lower_bound(neighbours_.at(b), a), a);
  neighbours_[a].insert(std::ranges::lower_bound(neighbours_[a], b), b);
}

bool Graph::commute(Vertex a, Vertex b) const {
  return a != b && !std::ranges::binary_search(neighbours(a), b);
}

Graph path_graph(std::size_t size) { return grid_graph(1, size); }

Graph cycle_graph(std::size_t size) {
  Graph graph = path_graph(size);
  if (size > 0) graph.join(0, size - 1);
  return graph;
}

Graph complete_graph(std::size_t size) {
  Graph graph(size);
  for (Vertex a = 0; a < size; ++a) {
    for (Vertex b = 0; b < a; ++b) graph.join(a, b);
  }
  return graph;
}

Graph cube_graph() {
  Graph graph(8);
  for (Vertex i = 0; i < 4; ++i) {
    graph.join(i, (i + 1) % 4);
    graph.join(i + 4, (i + 1) % 4 + 4);
    graph.join(i, i + 4);
  }
  return graph;
}

Graph grid_graph(std::size_t rows, std::size_t columns) {
  Graph graph(rows * columns);
  for (Vertex i = 0; i < graph.size(); ++i) {
    if (i % columns > 0) graph.join(i, i - 1);
    if (i >= columns) graph.join(i, i - columns);
  }
  return graph;
}

std::vector<Vertex> search_order(const Graph& graph, Search search) {
  std::vector<Vertex> order;
  std::vector<bool> is_seen(graph.size());
  for (Vertex root = 0; root < graph.size(); ++root) {
    for (std::deque<Vertex> waiting{root}; !waiting.empty();) {
      const Vertex vertex = waiting.front();
      waiting.pop_front();
      if (is_seen[vertex]) continue;
      is_seen[vertex] = true;
      order.push_back(vertex);
      const auto next = graph.neighbours(vertex);
      waiting.insert(search == Search::depth_first ? waiting.begin() : waiting.end(), next.begin(),
                     next.end());
    }
  }
  return order;
}

Colouring greedy_colouring(const Graph& graph) {
  Colouring colours(graph.size(), graph.size());
  for (const Vertex vertex : search_order(graph, Search::breadth_first)) {
    std::vector<bool> is_taken(graph.neighbours(vertex).size() + 1);
    for (const Vertex other : graph.neighbours(vertex)) {
      if (colours[other] < is_taken.size()) is_taken[colours[other]] = true;
    }
    colours[vertex] = std::find(is_taken.begin(), is_taken.end(), false) - is_taken.begin();
  }
  return colours;
}

}  // namespace animals
