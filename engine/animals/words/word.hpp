// Words over the paper's alphabet, and their Catalan factorisation (section 5.3).
//
// Read as a path, `a` goes up, `b` goes down and `c` stays level. The triangular lattice has a
// second level step, `d`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "animals/animal.hpp"

namespace animals {

using Word = std::string;

constexpr std::string_view alphabet(Lattice lattice) {
  return lattice == Lattice::square ? "abc" : "abcd";
}

/// How far a letter, marked or not, moves the path up.
constexpr int rise_of(char letter) {
  if (letter == 'a' || letter == 'A') return 1;
  return letter == 'b' || letter == 'B' ? -1 : 0;
}

/// The word with its unmatched steps, and no others, in capitals: `B` is a step down to a level
/// not seen before, and `A` a step up from a level never seen again. Every B precedes every A.
Word mark_unmatched(std::string_view word);

/// One Motzkin word of a Catalan factorisation. It spells one half-pyramid.
struct Factor {
  std::size_t begin = 0;  ///< its place in the word, and that of its base among the cells
  std::size_t length = 0;
  std::int32_t fibre = 0;  ///< where its base is dropped
};

/// Cuts a word at its unmatched steps. The next base is two fibres on after a B, one after an A.
std::vector<Factor> catalan_factors(std::string_view word);

}  // namespace animals
