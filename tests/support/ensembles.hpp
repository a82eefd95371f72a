// Ensembles to test on, and every animal of a small one.
#pragma once

#include <functional>
#include <initializer_list>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "animals/words/bijection.hpp"

namespace support {

using animals::Animal;
using animals::Ensemble;
using animals::Lattice;
using animals::Source;

/// All four kinds, at each size.
inline std::vector<Ensemble> ensembles_of(std::initializer_list<int> sizes) {
  std::vector<Ensemble> ensembles;
  for (const Lattice lattice : animals::lattices) {
    for (const Source source : animals::sources) {
      for (const int size : sizes) ensembles.push_back({lattice, source, size});
    }
  }
  return ensembles;
}

inline std::string describe(const Ensemble& ensemble) {
  return std::string(name_of(ensemble.lattice)) + " " + std::string(name_of(ensemble.source)) +
         " " + std::to_string(ensemble.size);
}

using Place = std::pair<int, int>;
using Places = std::set<Place>;

inline Places sites_of(animals::Cells cells) {
  Places sites;
  for (const auto [x, y] : cells) sites.emplace(x, y);
  return sites;
}

inline std::vector<Place> directed_steps(Lattice lattice) {
  if (lattice == Lattice::square) return {{-1, 1}, {1, 1}};
  return {{-1, 1}, {1, 1}, {0, 2}};
}

/// Grown site by site, straight from the definition.
inline std::set<Places> grow_all(const Ensemble& ensemble) {
  std::set<Places> animals;
  Places source;
  for (int size = 1; size <= ensemble.size; ++size) {
    std::set<Places> larger;
    for (const Places& animal : animals) {
      for (const auto& [x, y] : animal) {
        for (const auto& [dx, dy] : directed_steps(ensemble.lattice)) {
          Places grown = animal;
          if (grown.emplace(x + dx, y + dy).second) larger.insert(grown);
        }
      }
    }
    source.emplace(2 * (size - 1), 0);
    if (size == 1 || ensemble.source == Source::compact) larger.insert(source);
    animals = larger;
  }
  return animals;
}

/// Every word that spells an animal of the ensemble.
inline void for_each_word(const Ensemble& ensemble,
                          const std::function<void(const animals::Word&)>& visit,
                          const animals::Word& start = "", int level = 0) {
  if (level < 0 && ensemble.source == Source::point) return;
  if (std::ssize(start) == ensemble.size - 1) return visit(start);
  for (const char letter : animals::alphabet(ensemble.lattice))
    for_each_word(ensemble, visit, start + letter, level + animals::rise_of(letter));
}

}  // namespace support
