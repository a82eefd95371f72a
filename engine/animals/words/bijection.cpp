#include "animals/words/bijection.hpp"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>

namespace animals {
namespace {

constexpr auto not_an_animal = "these cells are not a directed animal on this lattice";

/// The order in which the paper drops these cells: always the leftmost of those that have no
/// undropped cell beneath them.
std::vector<std::int32_t> dropping_order(const Animal& by_layer) {
  const Extent extent = extent_of(by_layer);
  const std::int32_t origin = 2 - extent.min_x;
  constexpr auto none = std::numeric_limits<std::int32_t>::max();
  // The layers still to be dropped on each fibre, lowest last.
  std::vector<std::vector<std::int32_t>> waiting(extent.width() + 4, {none});
  for (auto cell = by_layer.rbegin(); cell != by_layer.rend(); ++cell) {
    waiting[cell->x + origin].push_back(cell->y);
  }
  const auto lowest = [&](std::int32_t x) { return waiting[x + origin].back(); };

  std::vector<std::int32_t> fibres;
  for (std::int32_t x = 0; x <= extent.max_x;) {
    if (lowest(x) < std::min(lowest(x - 1), lowest(x + 1))) {
      waiting[x + origin].pop_back();
      fibres.push_back(x--);
    } else {
      ++x;
    }
  }
  return fibres;
}

/// The inverse of `fibres_of`.
Word spell(const std::vector<std::int32_t>& fibres) {
  Word word;
  std::vector<std::size_t> open;  // a cell for each fibre between the base and the last cell
  std::int32_t base = 0;
  for (std::size_t i = 0; i + 1 < fibres.size(); ++i) {
    const std::int32_t next = fibres[i + 1];
    if (next < fibres[i]) {
      word += 'c';
      open.push_back(i);
    } else if (next == fibres[i]) {
      word += 'd';
    } else if (next > base) {
      word += next == base + 1 ? 'a' : 'b';
      base = next;
      open.clear();
    } else {
      word += 'b';
      word[open[base - next]] = 'a';
      open.resize(base - next);
    }
  }
  return word;
}

}  // namespace

std::vector<std::size_t> lopsided_tree(std::string_view word) {
  std::vector<std::size_t> parents(word.size() + 1);
  std::vector<std::size_t> forks;  // the cell of an `a` has a second child after its `b`
  std::size_t base = 0;
  for (const Factor& factor : catalan_factors(word)) {
    parents[factor.begin] = std::exchange(base, factor.begin);
    for (std::size_t i = factor.begin; i < factor.begin + factor.length; ++i) {
      if (rise_of(word[i]) > 0) forks.push_back(i);
      parents[i + 1] = rise_of(word[i]) < 0 ? forks.back() : i;
      if (rise_of(word[i]) < 0) forks.pop_back();
    }
  }
  return parents;
}

std::vector<std::int32_t> fibres_of(std::string_view word) {
  const std::vector<std::size_t> parents = lopsided_tree(word);
  std::vector<std::int32_t> fibres(parents.size());
  for (const Factor& factor : catalan_factors(word)) {
    fibres[factor.begin] = factor.fibre;
    for (std::size_t i = factor.begin; i < factor.begin + factor.length; ++i) {
      const bool goes_left = rise_of(word[i]) > 0 || word[i] == 'c';
      fibres[i + 1] = fibres[parents[i + 1]] - (goes_left ? 1 : 0);
    }
  }
  return fibres;
}

Animal drop(std::span<const std::int32_t> fibres) {
  if (fibres.empty()) return {};
  const auto [left, right] = std::ranges::minmax(fibres);
  std::vector<std::int32_t> top(right - left + 3, -2);
  Animal animal;
  animal.reserve(fibres.size());
  for (const std::int32_t x : fibres) {
    const std::size_t i = x - left + 1;
    top[i] = std::max({top[i - 1], top[i], top[i + 1], -1}) + 1;
    if ((x + top[i]) % 2 != 0) ++top[i];
    animal.push_back({x, top[i]});
  }
  return animal;
}

Animal animal_of(std::string_view word, Lattice lattice) {
  const std::string letters(alphabet(lattice));
  if (const auto bad = word.find_first_not_of(letters + "AB"); bad != std::string_view::npos) {
    const bool printable = word[bad] >= ' ' && word[bad] <= '~';
    throw std::invalid_argument("letter " + std::to_string(bad + 1) + " of the word" +
                                (printable ? std::string(", '") + word[bad] + "'," : "") +
                                " is not in the " + std::string(name_of(lattice)) +
                                " lattice's alphabet, " + letters);
  }
  return drop(fibres_of(word));
}

Word word_of(Cells cells, Lattice lattice) {
  const Animal animal = sorted({cells.begin(), cells.end()});
  const auto reach = static_cast<std::int64_t>(2 * cells.size());
  const auto is_near = [&](Cell cell) {
    return std::abs(std::int64_t{cell.x}) + cell.y < 2 * reach;
  };
  if (animal.empty() || animal.front() != Cell{} || !std::ranges::all_of(animal, is_near)) {
    throw std::invalid_argument(not_an_animal);
  }
  Word word = spell(dropping_order(animal));
  if (word.find_first_not_of(alphabet(lattice)) != Word::npos ||
      sorted(animal_of(word, lattice)) != animal) {
    throw std::invalid_argument(not_an_animal);
  }
  return word;
}

}  // namespace animals
