#include <gmock/gmock.h>

#include "animals/words/random_word.hpp"
#include "support/ensembles.hpp"
#include "support/statistics.hpp"

namespace animals {
namespace {

using namespace support;

TEST(Words, SpellEveryAnimalOnceAndBack) {
  for (const Ensemble& ensemble : ensembles_of({1, 2, 3, 4, 5, 6, 7, 8})) {
    SCOPED_TRACE(describe(ensemble));
    std::set<Places> spelled;
    for_each_word(ensemble, [&](const Word& word) {
      Animal animal = animal_of(word, ensemble.lattice);
      EXPECT_TRUE(spelled.insert(sites_of(animal)).second) << word;
      std::ranges::reverse(animal);
      EXPECT_EQ(word_of(animal, ensemble.lattice), word);
    });
    EXPECT_TRUE(spelled == grow_all(ensemble));
  }
}

TEST(Words, FactoriseAtTheirUnmatchedSteps) {
  EXPECT_EQ(mark_unmatched("cbabbacaab"), "cBabBAcAab");
  std::vector<int> bases;
  for (const Factor& factor : catalan_factors("cbabbacaab")) bases.push_back(factor.fibre);
  EXPECT_THAT(bases, testing::ElementsAre(0, 2, 4, 5, 6));
}

TEST(Words, ListTheirTreeDepthFirst) {
  EXPECT_THAT(lopsided_tree("acbdbaab"), testing::ElementsAre(0, 0, 1, 0, 3, 0, 5, 6, 6));
}

TEST(Words, NestAMillionDeep) {
  const Word word = Word(1'000'000, 'a') + Word(1'000'000, 'b');
  const Animal animal = animal_of(word, Lattice::square);
  EXPECT_EQ(extent_of(animal).min_x, -1'000'000);
  EXPECT_TRUE(word_of(animal, Lattice::square) == word);
}

TEST(Words, NameABadLetter) {
  EXPECT_THAT([] { animal_of("abd", Lattice::square); },
              testing::ThrowsMessage<std::invalid_argument>(
                  testing::HasSubstr("letter 3 of the word, 'd'")));
}

TEST(Words, AreRefusedToWhatIsNoAnimal) {
  const std::vector<Animal> shapes{{},
                                   {{1, 1}},
                                   {{0, 0}, {0, 2}},
                                   {{0, 0}, {0, 0}},
                                   {{0, 0}, {4, 0}},
                                   {{0, 0}, {1, 0}},
                                   {{0, 0}, {1, 3}},
                                   {{0, 0}, {-2, 0}},
                                   {{0, 0}, {2'000'000'000, 2}},
                                   {{0, 0}, {1, 1}, {-3, 3}}};
  for (const Animal& shape : shapes)
    EXPECT_THROW(word_of(shape, Lattice::square), std::invalid_argument);
}

TEST(RandomWords, AreUniform) {
  for (const Ensemble& ensemble : ensembles_of({5})) {
    std::map<Word, double> weights;
    for_each_word(ensemble, [&](const Word& word) { weights[word] = 1; });
    Generator random(stream_of(1, ensemble, 0, Purpose::letters));
    std::map<Word, double> seen;
    for (int i = 0; i < 50'000; ++i) ++seen[random_word(ensemble, random).word];
    EXPECT_LT(chi_square_deviate(seen, weights), alarm_level) << describe(ensemble);
  }
}

TEST(RandomWords, TakeTwoDrawsALetterOnAverage) {
  for (const Lattice lattice : lattices) {
    const Ensemble ensemble{lattice, Source::point, 1000};
    Generator random(stream_of(2, ensemble, 0, Purpose::letters));
    std::vector<double> ratios(4000);
    for (double& ratio : ratios)
      ratio = static_cast<double>(random_word(ensemble, random).draws) / 1000;
    EXPECT_LT(mean_deviate(ratios, 2), alarm_level);
    EXPECT_GT(mean_deviate(ratios, 1.8), alarm_level);
  }
}

}  // namespace
}  // namespace animals
