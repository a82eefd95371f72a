#include "animals/heaps/heap_series.hpp"

#include <algorithm>
#include <set>

#include "animals/graphs/partition_function.hpp"

namespace animals {
namespace {

bool is_member(const Graph& graph, HeapFamily family, const Letters& word) {
  switch (family) {
    case HeapFamily::configurations: return layers_of(graph, word).size() <= 1;
    case HeapFamily::pyramids: return is_pyramid(graph, word);
    case HeapFamily::strict_heaps: return is_strict(graph, word);
    case HeapFamily::strict_pyramids: return is_pyramid(graph, word) && is_strict(graph, word);
    default: return true;
  }
}

}  // namespace

Series count_heaps(const Graph& graph, HeapFamily family, std::size_t order) {
  Series series = partition_function(graph, order);
  series.resize(order + 1);
  if (family == HeapFamily::configurations) return series;
  if (family == HeapFamily::pyramids || family == HeapFamily::strict_pyramids) {
    series = logarithmic_derivative(alternated(series));
    for (mpz_class& coefficient : series) coefficient = -coefficient;
  } else {
    series = inverse(alternated(series));
  }
  return family == HeapFamily::heaps || family == HeapFamily::pyramids ? series : strict_of(series);
}

HeapSeries::HeapSeries(const Graph& graph, HeapFamily family, std::size_t order)
    : HeapSeries(&graph, order) {
  // In every family, a member less one of its top cells is a member, or empty.
  std::set<Letters> smaller{Letters{}};
  if (is_member(graph, family, {})) terms_[{}] = 1;
  for (std::size_t size = 1; size <= order; ++size) {
    for (const Letters& heap : std::exchange(smaller, {})) {
      for (Vertex letter = 0; letter < graph.size(); ++letter) {
        if (Letters grown = product(graph, heap, {letter}); is_member(graph, family, grown))
          smaller.insert(std::move(grown));
      }
    }
    for (const Letters& heap : smaller) terms_[heap] = 1;
  }
}

void HeapSeries::add(const Letters& word, const mpz_class& coefficient) {
  const auto term = terms_.try_emplace(normal_form(*graph_, word)).first;
  if ((term->second += coefficient) == 0) terms_.erase(term);
}

HeapSeries HeapSeries::operator*(const HeapSeries& other) const {
  HeapSeries result(graph_, std::min(order_, other.order_));
  for (const auto& [below, a] : terms_) {
    for (const auto& [above, b] : other.terms_) {
      if (below.size() + above.size() <= result.order_)
        result.add(product(*graph_, below, above), a * b);
    }
  }
  return result;
}

template <class Factor>
HeapSeries HeapSeries::scaled(Factor of_size) const {
  HeapSeries result(graph_, order_);
  for (const auto& [heap, coefficient] : terms_)
    result.add(heap, coefficient * of_size(heap.size()));
  return result;
}

HeapSeries HeapSeries::operator-() const {
  return scaled([](std::size_t /*size*/) { return -1; });
}

HeapSeries HeapSeries::alternated() const {
  return scaled([](std::size_t size) { return size % 2 == 0 ? 1 : -1; });
}

HeapSeries HeapSeries::derivative() const {
  return scaled([](std::size_t size) { return size; });
}

HeapSeries HeapSeries::substituted(int ratio) const {
  HeapSeries result(graph_, order_);
  for (const auto& [heap, coefficient] : terms_) {
    std::vector<std::pair<Letters, mpz_class>> expansion{{{}, coefficient}};
    for (std::size_t i = 0; i < heap.size(); ++i) {
      for (auto& [word, weight] : std::exchange(expansion, {})) {
        for (; word.size() + heap.size() - i <= order_; weight *= ratio) {
          word.push_back(heap[i]);
          expansion.emplace_back(word, weight);
        }
      }
    }
    for (const auto& [word, weight] : expansion) result.add(word, weight);
  }
  return result;
}

Series HeapSeries::projection() const {
  Series series(order_ + 1);
  for (const auto& [heap, coefficient] : terms_) series[heap.size()] += coefficient;
  return series;
}

}  // namespace animals
