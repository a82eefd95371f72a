#include "animals/words/word.hpp"

namespace animals {

Word mark_unmatched(std::string_view word) {
  Word marked(word);
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < word.size(); ++i) {
    const int rise = rise_of(word[i]);
    if (rise > 0) {
      marked[i] = 'A';
      open.push_back(i);
    } else if (rise < 0 && open.empty()) {
      marked[i] = 'B';
    } else if (rise < 0) {
      marked[i] = 'b';
      marked[open.back()] = 'a';
      open.pop_back();
    }
  }
  return marked;
}

std::vector<Factor> catalan_factors(std::string_view word) {
  const Word marked = mark_unmatched(word);
  std::vector<Factor> factors(1);
  for (std::size_t i = 0; i < marked.size(); ++i) {
    if (marked[i] == 'A' || marked[i] == 'B') {
      const std::int32_t fibre = factors.back().fibre + (marked[i] == 'B' ? 2 : 1);
      factors.push_back({.begin = i + 1, .fibre = fibre});
    } else {
      ++factors.back().length;
    }
  }
  return factors;
}

}  // namespace animals
