// The fast sampler against exact probabilities. Each test is also shown to catch a flawed sampler.
#include <gtest/gtest.h>

#include <bit>
#include <cstdlib>

#include "animals/exact/heights.hpp"
#include "animals/exact/mean_width.hpp"
#include "animals/observables/observable.hpp"
#include "animals/sampling/sampler.hpp"
#include "benchmarks/paper_method.hpp"
#include "support/csv.hpp"
#include "support/ensembles.hpp"
#include "support/statistics.hpp"

namespace animals {
namespace {

using namespace support;

/// A sampler whose bits are 0 with probability 1/2 + 1/64.
Sampler biased_sampler(std::uint64_t seed) {
  Kernels kernels = available_kernels().front();
  kernels.generate = [](const Stream& stream, std::uint64_t block, std::span<std::uint64_t> words) {
    generate(stream, block, words);
    for (std::uint64_t& word : words)
      word &= ~std::rotl(std::uint64_t{0x1'0000'0001},
                         static_cast<int>(word * 0x9e3779b97f4a7c15 >> 58));
  };
  return Sampler(seed, kernels);
}

std::vector<double> measure(Sampler sampler, const Ensemble& ensemble, const Observable& observable,
                            std::uint64_t count, std::uint64_t first = 0) {
  std::vector<double> values;
  Anatomy anatomy;
  sampler.sample(ensemble, first, count, observable.needs(ensemble.source),
                 [&](const Extent& extent, Cells cells) {
                   anatomy.reset(ensemble.lattice, extent, cells);
                   values.push_back(observable.value(anatomy));
                 });
  return values;
}

std::map<double, double> counted(const std::vector<double>& values) {
  std::map<double, double> counts;
  for (const double value : values) ++counts[value];
  return counts;
}

double whole_animal_deviate(Sampler sampler, const Ensemble& ensemble) {
  const auto key_of = [](Cells cells) {
    return std::string(reinterpret_cast<const char*>(cells.data()), cells.size_bytes());
  };
  std::map<std::string, double> weights;
  for_each_word(ensemble,
                [&](const Word& word) { weights[key_of(animal_of(word, ensemble.lattice))] = 1; });
  std::map<std::string, double> seen;
  sampler.sample(ensemble, 0, 300'000, Detail::cells,
                 [&](const Extent&, Cells cells) { ++seen[key_of(cells)]; });
  EXPECT_EQ(seen.size(), weights.size());
  return chi_square_deviate(seen, weights);
}

TEST(Uniformity, HoldsOverWholeAnimals) {
  for (const Ensemble& ensemble : ensembles_of({2, 3, 5, 7}))
    EXPECT_LT(whole_animal_deviate(Sampler(11), ensemble), alarm_level) << describe(ensemble);
  for (const Ensemble& ensemble : ensembles_of({5}))
    EXPECT_GT(whole_animal_deviate(biased_sampler(11), ensemble), alarm_level)
        << describe(ensemble);
}

TEST(Uniformity, GivesTheExactDistributions) {
  for (const Ensemble& kind : ensembles_of({0})) {
    const Ensemble ensemble{kind.lattice, kind.source, kind.lattice == Lattice::square ? 12 : 10};
    std::map<std::string_view, std::map<double, double>> exact;
    const auto table = read_table("distributions.csv");
    for (const auto& row : table) {
      if (describe(ensemble_in(row)) == describe(ensemble))
        exact[row[3]][std::stod(row[4])] = std::stod(row[5]);
    }
    ASSERT_EQ(exact.size(), 9);
    const auto deviate = [&](Sampler sampler, const Observable& observable) {
      return chi_square_deviate(counted(measure(std::move(sampler), ensemble, observable, 100'000)),
                                exact.at(observable.name));
    };
    for (const Observable* observable : all_observables()) {
      if (!exact.contains(observable->name)) continue;
      EXPECT_LT(deviate(Sampler(12), *observable), alarm_level)
          << describe(ensemble) << " " << observable->name;
    }
    EXPECT_GT(deviate(biased_sampler(12), observables::right_width), alarm_level)
        << describe(ensemble);
  }
}

TEST(Uniformity, GivesTheExactHeightsBeyondEnumeration) {
  for (const Ensemble& ensemble : {Ensemble{Lattice::square, Source::point, 25},
                                   Ensemble{Lattice::square, Source::compact, 18},
                                   Ensemble{Lattice::triangular, Source::point, 17},
                                   Ensemble{Lattice::triangular, Source::compact, 13}}) {
    std::map<double, double> exact;
    const Series counts = count_by_height(ensemble).back();
    for (std::size_t height = 0; height < counts.size(); ++height) {
      if (counts[height] > 0) exact[static_cast<double>(height)] = counts[height].get_d();
    }
    EXPECT_LT(chi_square_deviate(
                  counted(measure(Sampler(18), ensemble, observables::height, 400'000)), exact),
              alarm_level);
    EXPECT_GT(
        chi_square_deviate(
            counted(measure(biased_sampler(18), ensemble, observables::height, 400'000)), exact),
        alarm_level);
  }
}

TEST(Uniformity, GivesTheExactMeanWidthAtLargeSizes) {
  for (const Lattice lattice : lattices) {
    for (const int size : {100, 1000, 4097, 65'536, 300'007}) {
      const Ensemble ensemble{lattice, Source::point, size};
      const std::uint64_t count = std::clamp(100'000'000 / size, 800, 400'000);
      EXPECT_LT(mean_deviate(measure(Sampler(13), ensemble, observables::width, count),
                             mean_width(ensemble)),
                alarm_level)
          << describe(ensemble);
    }
    const Ensemble ensemble{lattice, Source::point, 1000};
    EXPECT_GT(mean_deviate(measure(biased_sampler(13), ensemble, observables::width, 1000),
                           mean_width(ensemble)),
              alarm_level);
  }
}

TEST(Uniformity, TheWidthTestCatchesTheShortPeriodOfLrand48) {
  const Ensemble ensemble{Lattice::triangular, Source::point, 65'536};
  srand48(1);  // NOLINT(concurrency-mt-unsafe)
  baseline::PaperMethod flawed(ensemble);
  std::vector<double> widths(500);
  for (double& width : widths) width = flawed.sample().width();
  EXPECT_GT(mean_deviate(widths, mean_width(ensemble)), alarm_level);
}

TEST(Uniformity, LargeCompactAnimalsAreSymmetricAndHaveTheExactSourceLaw) {
  for (const Lattice lattice : lattices) {
    const Ensemble ensemble{lattice, Source::compact, 5001};
    // The source has one cell more than the depth of the path of a uniform word, whose law is this.
    const double level = lattice == Lattice::square ? 1.0 / 3 : 0.5;
    std::vector<double> law(ensemble.size + 1);
    law[0] = 1;
    for (int letter = 1; letter < ensemble.size; ++letter) {
      double below = law[0];
      for (int depth = 0; depth <= std::min(letter, 600); ++depth) {
        below = std::exchange(law[depth],
                              level * law[depth] + (1 - level) / 2 * (below + law[depth + 1]));
      }
    }
    std::map<double, double> weights;
    for (int depth = 0; depth <= 600; ++depth) weights[depth + 1] = law[depth];
    const auto deviates = [&](Sampler sampler) {
      std::map<double, double> seen;
      std::vector<double> lean;
      sampler.sample(ensemble, 0, 20'000, Detail::extent, [&](const Extent& extent, Cells) {
        ++seen[extent.source_size];
        lean.push_back(extent.max_x + extent.min_x - 2 * extent.axis());
      });
      return std::pair{chi_square_deviate(seen, weights), mean_deviate(lean, 0)};
    };
    const auto fair = deviates(Sampler(14));
    const auto biased = deviates(biased_sampler(14));
    EXPECT_LT(std::max(fair.first, fair.second), alarm_level);
    EXPECT_GT(std::min(biased.first, biased.second), alarm_level);
  }
}

TEST(Uniformity, ThePerimeterTendsToThreeQuartersOfTheSize) {
  const auto perimeters = measure(Sampler(15), {.size = 1'000'000}, observables::perimeter, 16);
  EXPECT_NEAR(mean_of(perimeters) / 1e6, 0.75, 0.002);  // the correction is of order 1 / sqrt(n)
}

TEST(Independence, HoldsBetweenNeighbouringIndicesSizesAndSeeds) {
  for (const Observable* observable : {&observables::width, &observables::height}) {
    for (const Ensemble& ensemble : ensembles_of({100})) {
      SCOPED_TRACE(describe(ensemble));
      const auto values = [&](std::uint64_t seed, int size, std::uint64_t first) {
        return measure(Sampler(seed), {ensemble.lattice, ensemble.source, size}, *observable,
                       50'000, first);
      };
      const auto base = values(16, 100, 1);
      for (const auto& other : {values(16, 100, 2), values(16, 100, 17), values(16, 101, 1),
                                values(17, 100, 1), values(17, 100, 0)}) {
        EXPECT_LT(correlation_deviate(base, other), alarm_level);
      }
    }
  }
}

TEST(Independence, FailsWhenSizesShareAStream) {
  Kernels kernels = available_kernels().front();
  kernels.generate = [](const Stream& stream, std::uint64_t block, std::span<std::uint64_t> words) {
    generate({stream.key, 0, stream.high}, block, words);
  };
  const auto heights = [&](int size) {
    return measure(Sampler(16, kernels), {.size = size}, observables::height, 1000);
  };
  EXPECT_GT(correlation_deviate(heights(100), heights(101)), alarm_level);
}

}  // namespace
}  // namespace animals
