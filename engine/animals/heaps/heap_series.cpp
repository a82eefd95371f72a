#include "animals/heaps/heap_series.hpp"

#include <algorithm>
#include <utility>

#include "animals/graphs/partition_function.hpp"

namespace animals {
namespace {

bool has_one_base(HeapFamily family) {
  return family == HeapFamily::pyramids || family == HeapFamily::strict_pyramids;
}

bool has_strict_members(HeapFamily family) {
  return family == HeapFamily::strict_heaps || family == HeapFamily::strict_pyramids;
}

/// Grows normal forms a letter at a time. A member's normal form less its last letter is that of a
/// member, or is empty, so each is reached once.
class HeapLister {
 public:
  HeapLister(const Graph& graph, HeapFamily family, std::size_t order, const VisitHeap& visit)
      : graph_(graph), family_(family), order_(order), visit_(visit), fibres_(graph.size()) {}

  /// Visits the word and all that begin with it. Its heap has `height` layers.
  void list(std::size_t height) {
    if (!word_.empty() || !has_one_base(family_)) visit_(word_);
    if (word_.size() == order_) return;
    for (Vertex letter = 0; letter < graph_.size(); ++letter) {
      const std::size_t level = fibres_[letter].free_level;
      const bool is_normal = level == height || (level + 1 == height && letter > word_.back());
      if (is_normal && is_allowed(letter)) list_with(letter, level);
    }
  }

 private:
  struct Fibre {
    std::size_t free_level = 0;
    bool is_bare = false;  ///< nothing has come above its last cell
  };

  [[nodiscard]] bool is_allowed(Vertex letter) const {
    const Fibre& fibre = fibres_[letter];
    if (family_ == HeapFamily::configurations) return fibre.free_level == 0;
    if (has_one_base(family_) && fibre.free_level == 0 && !word_.empty()) return false;
    return !(has_strict_members(family_) && fibre.is_bare);
  }

  void list_with(Vertex letter, std::size_t level) {
    const std::size_t before = covered_.size();
    const auto cover = [&](Vertex vertex) {
      Fibre& fibre = fibres_[vertex];
      covered_.emplace_back(vertex, fibre);
      fibre = {std::max(fibre.free_level, level + 1), vertex == letter};
    };
    word_.push_back(letter);
    if (word_.size() < order_) {
      cover(letter);
      std::ranges::for_each(graph_.neighbours(letter), cover);
    }
    list(level + 1);
    word_.pop_back();
    for (; covered_.size() > before; covered_.pop_back())
      fibres_[covered_.back().first] = covered_.back().second;
  }

  const Graph& graph_;
  HeapFamily family_;
  std::size_t order_;
  const VisitHeap& visit_;
  Letters word_;
  std::vector<Fibre> fibres_;
  std::vector<std::pair<Vertex, Fibre>> covered_;  // as they were
};

}  // namespace

Series count_heaps(const Graph& graph, HeapFamily family, std::size_t order) {
  Series series = partition_function(graph, order);
  series.resize(order + 1);
  if (family == HeapFamily::configurations) return series;
  if (has_one_base(family)) {
    series = logarithmic_derivative(alternated(series));
    for (mpz_class& coefficient : series) coefficient = -coefficient;
  } else {
    series = inverse(alternated(series));
  }
  return has_strict_members(family) ? strict_of(series) : series;
}

void list_heaps(const Graph& graph, HeapFamily family, std::size_t order, const VisitHeap& visit) {
  HeapLister(graph, family, order, visit).list(0);
}

HeapSeries::HeapSeries(const Graph& graph, HeapFamily family, std::size_t order)
    : HeapSeries(&graph, order) {
  list_heaps(graph, family, order, [&](const Letters& heap) { terms_[heap] = 1; });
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
