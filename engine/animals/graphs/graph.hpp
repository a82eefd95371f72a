// Finite graphs, whose vertices are the letters of words and the sites of a gas.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace animals {

using Vertex = std::uint32_t;

class Graph {
 public:
  explicit Graph(std::size_t size = 0) : neighbours_(size) {}

  /// A loop, or an edge that is there already, changes nothing.
  void join(Vertex a, Vertex b);

  [[nodiscard]] std::size_t size() const { return neighbours_.size(); }
  /// In increasing order, and without `a` itself.
  [[nodiscard]] std::span<const Vertex> neighbours(Vertex a) const { return neighbours_.at(a); }
  /// True if they are neither equal nor joined.
  [[nodiscard]] bool commute(Vertex a, Vertex b) const;

 private:
  std::vector<std::vector<Vertex>> neighbours_;
};

Graph path_graph(std::size_t size);
Graph cycle_graph(std::size_t size);
Graph complete_graph(std::size_t size);
/// As in the paper: the squares 0123 and 4567, with i joined to i + 4.
Graph cube_graph();
/// Numbered row by row.
Graph grid_graph(std::size_t rows, std::size_t columns);

/// A colour for each vertex, from 0, such that neighbours differ.
using Colouring = std::vector<std::uint32_t>;

/// Gives each vertex, in breadth-first order, its least free colour. Two suffice whenever they can.
Colouring greedy_colouring(const Graph& graph);

enum class Search : std::uint8_t { breadth_first, depth_first };
/// Every vertex, one component after another.
std::vector<Vertex> search_order(const Graph& graph, Search search);

}  // namespace animals
