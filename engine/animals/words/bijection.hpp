// The paper's bijection between words of n - 1 letters and animals of n cells (sections 5.3 and
// 6), written for reading. It defines what the fast sampler must produce.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "animals/animal.hpp"
#include "animals/words/word.hpp"

namespace animals {

/// The paper's lopsided tree, as the parent of each cell. Cell i has letter i, which says where
/// cell i + 1 goes. The base of a half-pyramid hangs from the base before it, and cell 0 from
/// itself.
std::vector<std::size_t> lopsided_tree(std::string_view word);

/// The fibres on which a word drops its cells, in order.
std::vector<std::int32_t> fibres_of(std::string_view word);

/// Lets a cell fall on each fibre in turn, to the lowest site above that fibre and its neighbours.
Animal drop(std::span<const std::int32_t> fibres);

/// The animal that a word spells. Its source is a point when the word has no unmatched step down.
/// Throws std::invalid_argument, naming the position, at a letter that the lattice does not have.
Animal animal_of(std::string_view word, Lattice lattice);

/// The word of an animal, whose cells may come in any order.
/// Throws std::invalid_argument when they are not a directed animal on this lattice.
Word word_of(Cells cells, Lattice lattice);

}  // namespace animals
