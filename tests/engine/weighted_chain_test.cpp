#include "animals/pyramids/weighted_chain.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "animals/observables/chain_view.hpp"
#include "support/pyramids.hpp"
#include "support/statistics.hpp"

namespace animals {
namespace {

using namespace support;

/// By trying every step from every cell.
double bonds_among(const Sites& sites, LayeredLattice lattice) {
  double bonds = 0;
  for (const Step& step : steps_of(lattice)) {
    for (const Site& site : sites)
      bonds += static_cast<double>(
          std::ranges::count(sites, Site{site.fibre + step.across, site.layer + step.rise}));
  }
  return bonds;
}

TEST(WeightedChain, GivesEachSmallAnimalItsWeightOnEveryLattice) {
  constexpr double beta = 0.7;
  for (const LayeredLattice lattice : layered_lattices) {
    const int size = plane_lattice(lattice) ? 6 : 4;
    Chain<> chain(3, lattice, size);
    ChainView view;
    std::map<std::string, double> seen;
    for (std::uint64_t index = 0; index < 10'000; ++index) {
      WeightedChain weighted(chain, "test", index, [&](Pyramid& pyramid) {
        Anatomy& animal = view.of(pyramid, lattice, StateDetail::cells);
        return observables::bonds.value(animal) - observables::height.value(animal);
      });
      weighted.advance(60, beta);
      ++seen[support::key_of(chain.sites())];
    }
    const auto deviate_from = [&](double exact_beta) {
      std::map<std::string, double> weights;
      for (const auto& [key, sites] : all_pyramids(lattice, size))
        weights[key] = std::exp(exact_beta * (bonds_among(sites, lattice) - sites.back().layer));
      return chi_square_deviate(seen, weights);
    };
    EXPECT_LT(deviate_from(beta), alarm_level) << name_of(lattice);
    EXPECT_GT(deviate_from(beta / 2), alarm_level) << name_of(lattice);
  }
}

TEST(WeightedChain, SlidesOnlyToThePerchesOfThePlainTwin) {
  for (const LayeredLattice lattice : layered_lattices) {
    const Sites sites = Chain<>(4, lattice, 40).animal(0);
    auto fast = piled_up<Pyramid>(lattice, sites);
    const auto plain = piled_up<PlainPyramid>(lattice, sites);
    std::set<std::pair<int, int>> perches;
    for (std::size_t cell = 0; cell < sites.size(); ++cell) {
      for (std::size_t step = 0; step < steps_of(lattice).size(); ++step) {
        if (const auto fibre = plain.perch(cell, step)) perches.emplace(fibre->x, fibre->y);
      }
    }
    const int rows = plane_lattice(lattice) ? 0 : 42;
    for (int x = -42; x <= 42; ++x) {
      for (int y = -rows; y <= rows; ++y)
        EXPECT_EQ(fast.is_perch({x, y}), perches.contains({x, y})) << name_of(lattice);
    }
  }
}

TEST(ChainRng, PassWithTheChanceOfAnExponential) {
  constexpr double trials = 200'000;
  ChainRng rng({1, 0, 0}, available_kernels().front());
  for (const double cost : {-5.0, 0.0, 0.01, 0.5, 1.0, 3.3, 1e300, HUGE_VAL}) {
    double passed = 0;
    for (int trial = 0; trial < trials; ++trial) passed += rng.passes(cost) ? 1 : 0;
    const double chance = std::min(std::exp(-cost), 1.0);
    EXPECT_NEAR(passed, chance * trials, alarm_level * std::sqrt(chance * (1 - chance) * trials))
        << cost;
  }
}

}  // namespace
}  // namespace animals
