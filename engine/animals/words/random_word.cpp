#include "animals/words/random_word.hpp"

namespace animals {

RandomWord random_word(const Ensemble& ensemble, Generator& random) {
  const std::string_view letters = alphabet(ensemble.lattice);
  RandomWord result;
  std::int64_t level = 0;
  while (std::ssize(result.word) < ensemble.size - 1) {
    const std::uint64_t choice = random() % 4;
    if (choice >= letters.size()) continue;  // three does not divide 2^64
    ++result.draws;
    result.word += letters[choice];
    level += rise_of(letters[choice]);
    if (level < 0 && ensemble.source == Source::point) {
      result.word.clear();
      level = 0;
    }
  }
  return result;
}

}  // namespace animals
