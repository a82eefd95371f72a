// A vertex v is empty, or is occupied and its neighbours are empty:
//
//   Z(G) / Z(G - v) = 1 + t Z(G - v - neighbours) / Z(G - v).
//
// Taking the neighbours away one by one makes the last quotient a product of the inverses of such
// ratios, which are needed to one order less. Z(G) itself is the product of a ratio for each
// vertex.
#include "animals/graphs/low_activity.hpp"

#include <algorithm>

namespace animals {
namespace {

/// A graph from which vertices are taken away.
class Remainder {
 public:
  explicit Remainder(const Graph& graph) : graph_(graph), is_gone_(graph.size()) {}

  void remove(Vertex vertex) { is_gone_[vertex] = 1; }

  /// Removes each neighbour that is left and visits it, then puts them all back.
  template <class Visit>
  void peel_neighbours(Vertex vertex, Visit visit) {
    const std::size_t before = peeled_.size();
    for (const Vertex other : graph_.neighbours(vertex)) {
      if (is_gone_[other] != 0) continue;
      remove(other);
      peeled_.push_back(other);
      visit(other);
    }
    for (; peeled_.size() > before; peeled_.pop_back()) is_gone_[peeled_.back()] = 0;
  }

  [[nodiscard]] std::size_t neighbours_left(Vertex vertex) const {
    return std::ranges::count(graph_.neighbours(vertex), 0, [&](Vertex v) { return is_gone_[v]; });
  }

  [[nodiscard]] std::size_t degree(Vertex vertex) const { return graph_.neighbours(vertex).size(); }

 private:
  const Graph& graph_;
  std::vector<char> is_gone_;
  std::vector<Vertex> peeled_;
};

/// Sets ratios[order] to Z(rest + vertex) / Z(rest), with the lower ones as scratch.
void find_ratio(Remainder& rest, Vertex vertex, std::size_t order, std::vector<Series>& ratios) {
  Series& ratio = ratios[order];
  for (std::size_t n = 0; n <= order; ++n) ratio[n] = n < 2 ? 1 : 0;
  if (order == 2) ratio[2] -= rest.neighbours_left(vertex);
  if (order <= 2) return;
  rest.peel_neighbours(vertex, [&](Vertex neighbour) {
    find_ratio(rest, neighbour, order - 1, ratios);
    const Series& divisor = ratios[order - 1];
    for (std::size_t n = 2; n <= order; ++n) {
      for (std::size_t k = 1; k < n; ++k)
        mpz_submul(ratio[n].get_mpz_t(), divisor[k].get_mpz_t(), ratio[n - k].get_mpz_t());
    }
  });
}

/// Takes the steps of `find_ratio`, and of using its result, from `steps`, until none are left.
void spend_on_ratio(Remainder& rest, Vertex vertex, std::size_t order, double& steps) {
  const std::size_t own = 3 * order * (order + 3) + rest.degree(vertex) / 2;
  steps -= static_cast<double>(own);
  if (order <= 2 || steps < 0) return;
  rest.peel_neighbours(
      vertex, [&](Vertex neighbour) { spend_on_ratio(rest, neighbour, order - 1, steps); });
}

bool is_within(const Graph& graph, std::size_t order, double steps) {
  Remainder rest(graph);
  for (Vertex vertex = 0; vertex < graph.size() && steps >= 0; ++vertex) {
    rest.remove(vertex);
    spend_on_ratio(rest, vertex, order, steps);
  }
  return steps >= 0;
}

}  // namespace

Series low_activity_series(const Graph& graph, std::size_t order) {
  order = std::min(order, graph.size());
  std::vector<Series> ratios;
  for (std::size_t n = 0; n <= order; ++n) ratios.emplace_back(n + 1);
  Series partition(order + 1);
  partition[0] = 1;
  Remainder rest(graph);
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    rest.remove(vertex);
    find_ratio(rest, vertex, order, ratios);
    for (std::size_t n = order; n > 0; --n) {
      for (std::size_t k = 1; k <= n; ++k) partition[n] += ratios[order][k] * partition[n - k];
    }
  }
  while (partition.back() == 0) partition.pop_back();
  return partition;
}

std::size_t low_activity_reach(const Graph& graph, std::size_t order, double steps) {
  if (is_within(graph, std::min(order, graph.size()), steps)) return order;
  std::size_t reach = 0;
  while (is_within(graph, reach + 1, steps)) ++reach;
  return reach;
}

}  // namespace animals
