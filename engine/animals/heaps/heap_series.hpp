// The series of a graph's configurations, heaps and pyramids: in partially commuting variables,
// term by term, and projected onto one variable, by the paper's theorems.
#pragma once

#include <gmpxx.h>

#include <functional>
#include <map>

#include "animals/heaps/heap.hpp"
#include "animals/series/series.hpp"

namespace animals {

enum class HeapFamily : std::uint8_t {
  configurations,
  heaps,
  pyramids,
  strict_heaps,
  strict_pyramids
};

/// How many of each size there are, up to `order`. Throws TooLarge if the graph is too tangled.
Series count_heaps(const Graph& graph, HeapFamily family, std::size_t order);

using VisitHeap = std::function<void(const Letters&)>;
/// Visits the normal form of each member up to size `order`, in dictionary order.
void list_heaps(const Graph& graph, HeapFamily family, std::size_t order, const VisitHeap& visit);

/// A series in partially commuting variables, up to some size of heap.
class HeapSeries {
 public:
  /// By normal form. No coefficient is zero.
  using Terms = std::map<Letters, mpz_class>;

  /// The sum of the family's members, found by listing them. The graph must outlive it.
  HeapSeries(const Graph& graph, HeapFamily family, std::size_t order);

  [[nodiscard]] const Terms& terms() const { return terms_; }

  [[nodiscard]] HeapSeries operator*(const HeapSeries& other) const;
  [[nodiscard]] HeapSeries operator-() const;
  /// With every letter a replaced by -a.
  [[nodiscard]] HeapSeries alternated() const;
  /// With each coefficient multiplied by the size of its heap.
  [[nodiscard]] HeapSeries derivative() const;
  /// With every letter a replaced by a / (1 - ratio a).
  [[nodiscard]] HeapSeries substituted(int ratio) const;
  /// With every letter replaced by t.
  [[nodiscard]] Series projection() const;

 private:
  HeapSeries(const Graph* graph, std::size_t order) : graph_(graph), order_(order) {}
  void add(const Letters& word, const mpz_class& coefficient);
  template <class Factor>
  [[nodiscard]] HeapSeries scaled(Factor of_size) const;

  const Graph* graph_;
  std::size_t order_;
  Terms terms_;
};

}  // namespace animals
