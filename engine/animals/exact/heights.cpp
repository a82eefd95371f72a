#include "animals/exact/heights.hpp"

#include <algorithm>
#include <bit>
#include <string>
#include <unordered_map>

namespace animals {
namespace {

/// What decides how an animal can go on: a bit for each fibre with a cell in the top layer or, on
/// the triangular lattice, in the layer below. It is shifted so that the top layer has the odd
/// bits, and the lowest bit is 1 or 2.
using Frontier = std::uint64_t;
constexpr Frontier odd_bits = 0xaaaa'aaaa'aaaa'aaaa;

/// Numbers of animals by frontier and size. Within the limits they are at most 3^39.
using CountsByFrontier = std::unordered_map<Frontier, std::vector<std::uint64_t>>;

Frontier shifted(Frontier frontier) { return frontier >> ((std::countr_zero(frontier) - 1) & ~1); }

/// Calls `visit` with each subset of `sites` that has at most `room` of them.
template <class Visit>
void for_each_subset(std::uint64_t sites, int room, Visit visit) {
  for (std::uint64_t subset = 0;;) {
    visit(subset);
    // Counting in binary on the bits of `sites`. From a full subset, adding its lowest bit skips
    // all that have more.
    const std::uint64_t step = std::popcount(subset) < room ? 1 : subset & -subset;
    subset = ((subset | ~sites) + step) & sites;
    if (subset == 0) return;
  }
}

CountsByFrontier add_layer(const CountsByFrontier& by_frontier, Lattice lattice, int largest) {
  CountsByFrontier next;
  for (const auto& [frontier, by_size] : by_frontier) {
    const int least = static_cast<int>(
        std::ranges::find_if(by_size, [](auto count) { return count > 0; }) - by_size.begin());
    const Frontier top = frontier & odd_bits;
    const Frontier kept = lattice == Lattice::triangular ? top : 0;
    const Frontier reachable = top << 1 | top >> 1 | (frontier & ~odd_bits);
    for_each_subset(reachable, largest - least, [&, &counts = by_size](std::uint64_t layer) {
      if ((layer | kept) == 0) return;
      const int added = std::popcount(layer);
      // Full animals go no further, so their frontiers need not be told apart.
      const bool is_full = added > 0 && least + added == largest;
      const Frontier new_frontier = is_full ? 2 : shifted((layer | kept) << 1);
      std::vector<std::uint64_t>& target = next[new_frontier];
      target.resize(largest + 1);
      for (int size = least; size + added <= largest; ++size) target[size + added] += counts[size];
    });
  }
  return next;
}

}  // namespace

std::vector<Series> count_by_height(const Ensemble& largest) {
  if (const auto limit = height_count_limit(largest.lattice, largest.source);
      largest.size > limit) {
    throw TooLarge("heights on this lattice, from this source, can be counted up to size " +
                   std::to_string(limit));
  }
  CountsByFrontier by_frontier;
  for (int cells = 1; cells <= (largest.source == Source::point ? 1 : largest.size); ++cells) {
    std::vector<std::uint64_t>& by_size = by_frontier[odd_bits >> (64 - 2 * cells)];
    by_size.resize(largest.size + 1);
    by_size[cells] = 1;
  }
  std::vector<Series> counts(largest.size + 1, Series(2 * static_cast<std::size_t>(largest.size)));
  for (std::size_t height = 1; !by_frontier.empty(); ++height) {
    for (const auto& [frontier, by_size] : by_frontier) {
      if ((frontier & odd_bits) == 0) continue;  // a vertical step is passing through this layer
      for (std::size_t size = 1; size < by_size.size(); ++size)
        counts[size][height] += by_size[size];
    }
    by_frontier = add_layer(by_frontier, largest.lattice, largest.size);
  }
  return counts;
}

}  // namespace animals
