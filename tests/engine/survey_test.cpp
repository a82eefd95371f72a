// What is measured as the cells fall, against the same observables on whole animals. Those are
// checked against a flood fill in observables_test.cpp.
#include "animals/observables/survey.hpp"

#include <gtest/gtest.h>

#include "support/ensembles.hpp"
#include "support/streams.hpp"

namespace animals {
namespace {

using namespace support;
using Observables = std::vector<const Observable*>;
using Values = std::vector<std::vector<double>>;

Values values_of(Anatomy& animal, const Observables& observables) {
  Values values;
  for (const Observable* observable : observables) {
    std::vector<std::int64_t> counts;
    if (!observable->is_scalar()) observable->counts(animal, counts);
    values.emplace_back(counts.begin(), counts.end());
    if (observable->is_scalar()) values.back().push_back(observable->value(animal));
  }
  return values;
}

Observables with_passes() {
  Observables found;
  std::ranges::copy_if(all_observables(), std::back_inserter(found),
                       [](const Observable* one) { return one->passes != nullptr; });
  return found;
}

/// 41 samples are two full batches and an odd one, and 19 are a full one and three alone.
void expect_as_on_whole_animals(const Kernels& kernels, const Observables& observables,
                                std::initializer_list<int> sizes, std::uint64_t count) {
  Survey survey(Sampler(31, kernels), observables);  // reused, so leftovers would show
  Sampler sampler(31, kernels);
  for (const Ensemble& ensemble : ensembles_of(sizes)) {
    ASSERT_EQ(needs_of(ensemble, observables).detail, Detail::extent);
    std::uint64_t index = 2;
    survey.run(ensemble, index, count, [&](Anatomy& falling) {
      const Animal cells = sampler.animal(ensemble, index++);
      Anatomy whole(ensemble.lattice, cells);
      EXPECT_EQ(values_of(falling, observables), values_of(whole, observables))
          << kernels.name << " " << describe(ensemble) << " " << index;
    });
    EXPECT_EQ(index, 2 + count);
  }
}

TEST(Survey, MeasuresFallingCellsAsWholeAnimals) {
  for (const Kernels& kernels : available_kernels()) {
    expect_as_on_whole_animals(kernels, with_passes(), {1, 2, 5, 64, 65, 66, 400}, 41);
    expect_as_on_whole_animals(kernels, with_passes(), {1025, 1026, 9000, 3}, 19);
  }
}

TEST(Survey, MakesAllThePassesThatEachObservableNeedsByItself) {
  for (const Kernels& kernels : available_kernels()) {
    for (const Observable* observable : with_passes())
      expect_as_on_whole_animals(kernels, {observable}, {1, 12, 2100}, 19);
  }
}

TEST(Survey, MeasuresStrangeAnimalsToo) {
  for (Kernels kernels : available_kernels()) {
    for (const auto source :
         {edited<with_long_jumps>, edited<far_to_the_left>, edited<far_to_the_right>}) {
      kernels.generate = source;
      expect_as_on_whole_animals(kernels, with_passes(), {2000}, 17);
      expect_as_on_whole_animals(kernels, {&observables::holes}, {2000}, 17);
    }
  }
}

TEST(Survey, KeepsTheCellsForAnObservableThatNamesNoPasses) {
  const Observable top_cells{.value = [](Anatomy& animal) -> double {
    return std::ranges::count(animal.cells(), animal.extent().height - 1, &Cell::y);
  }};
  const Observables both{&observables::holes, &top_cells};
  const Ensemble ensemble{.size = 300};
  std::uint64_t index = 0;
  Survey(Sampler(1), both).run(ensemble, 0, 20, [&](Anatomy& kept) {
    const Animal cells = Sampler(1).animal(ensemble, index++);
    Anatomy whole(ensemble.lattice, cells);
    EXPECT_EQ(values_of(kept, both), values_of(whole, both));
  });
  EXPECT_EQ(index, 20);
}

TEST(Survey, GivesEveryObservableOnEachStateOfAChainInThePlane) {
  const Observables all(all_observables().begin(), all_observables().end());
  Survey survey(Sampler(5), all);
  for (const Lattice lattice : lattices) {
    Chain<> chain(5, layered(lattice), 60);
    std::uint64_t visits = 0;
    survey.sample({layered(lattice), Source::point, 60, ChainLength{2, 3}}, 7, 4,
                  [&](Anatomy& state) {
                    if (visits % 3 == 0) {
                      chain.animal(7 + visits / 3, 2);
                    } else {
                      chain.advance(1);
                    }
                    ++visits;
                    const Animal cells = as_plane_animal(lattice, chain.sites());
                    Anatomy whole(lattice, cells);
                    EXPECT_EQ(values_of(state, all), values_of(whole, all));
                  });
    EXPECT_EQ(visits, 12);
  }
}

TEST(Survey, GivesCoordinatesInThreeDimensionsButNoObservableOfThePlane) {
  const Population population{{GasLattice::hexagonal}, Source::point, 40, ChainLength{}};
  const std::vector<Site> sites = Chain<>(5, population.lattice, 40).animal(3);
  int visits = 0;
  Survey(Sampler(5), {&keep_coordinates}).sample(population, 3, 1, [&](Anatomy& state) {
    const auto [values, dimension] = state.coordinates();
    ASSERT_EQ(values.size(), 120);
    EXPECT_EQ((Site{{values[117], values[118]}, values[119]}), sites.back());
    EXPECT_EQ(value_of(observables::height, state), sites.back().layer + 1);
    ++visits;
  });
  EXPECT_EQ(visits, 1);
  EXPECT_THROW(Survey(Sampler(5), {&observables::holes}).sample(population, 0, 1, [](Anatomy&) {}),
               std::invalid_argument);
}

TEST(Survey, RefusesARealValueFromAnObservableThatDeclaresNoType) {
  Observable half{.value = [](Anatomy& animal) { return static_cast<double>(animal.size()) / 2; }};
  const Animal fork{{0, 0}, {-1, 1}, {1, 1}};
  Anatomy anatomy(Lattice::square, fork);
  EXPECT_THROW(value_of(half, anatomy), std::logic_error);
  half.type = ValueType::real;
  EXPECT_EQ(value_of(half, anatomy), 1.5);
}

TEST(Survey, SumsSquaresOfTheLargestCoordinatesExactly) {
  // A column as high as any animal can reach, so that 64 bits hold only four of its squares.
  constexpr std::int32_t row = 999'999'900;
  Landing landing{};
  Animal cells{{0, 0}};
  for (std::int32_t k = 0; k < 64; ++k) {
    for (std::size_t lane = 0; lane < 2; ++lane) landing.record(k, lane, -3, 0, row + k, 0);
    cells.push_back({-3, 2 * (row + k) - 3});
  }
  landing.highest_row.fill(row + 63);
  const Spread expected = spread_of(extent_of(cells), cells);
  for (const Kernels& kernels : available_kernels()) {
    const auto pass = watch_spread();
    pass->begin(2);
    pass->see({kernels, 2, 64, landing, {}});
    PassResults results;
    pass->report(1, {}, results);
    EXPECT_EQ(results.spread.x, expected.x) << kernels.name;
    EXPECT_EQ(results.spread.y, expected.y) << kernels.name;
  }
}

}  // namespace
}  // namespace animals
