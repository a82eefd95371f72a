#include <gtest/gtest.h>

#include <bit>

#include "animals/gas/density_series.hpp"
#include "animals/gas/dynamics.hpp"
#include "animals/graphs/partition_function.hpp"
#include "animals/statistics/moments.hpp"
#include "support/graphs.hpp"
#include "support/statistics.hpp"

namespace animals {
namespace {

using namespace support;

std::vector<double> samples(const Gas& gas, int count,
                            double GasSample::*quantity = &GasSample::density) {
  Dynamics dynamics(71, gas);
  std::vector<double> values;
  values.reserve(count);
  for (int index = 0; index < count; ++index) values.push_back(dynamics.sample(index).*quantity);
  return values;
}

/// The density is as expected, and would not be with an activity that is a tenth too high.
void expect_density(Gas gas, int count, double expected) {
  EXPECT_LT(mean_deviate(samples(gas, count), expected), alarm_level) << name_of(gas.torus.lattice);
  gas.activity *= 1.1;
  EXPECT_GT(mean_deviate(samples(gas, count), expected), alarm_level) << name_of(gas.torus.lattice);
}

TEST(PartitionFunction, MatchesTryingEverySubset) {
  std::mt19937 random(72);
  for (int trial = 0; trial < 60; ++trial) {
    const Graph graph = random_graph(trial % 13, random);
    Series expected;
    for (unsigned subset = 0; subset < 1U << graph.size(); ++subset) {
      bool is_allowed = true;
      for (Vertex a = 0; a < graph.size(); ++a) {
        for (const Vertex b : graph.neighbours(a))
          is_allowed &= (subset >> a & subset >> b & 1) == 0;
      }
      if (!is_allowed) continue;
      expected.resize(std::max<std::size_t>(expected.size(), std::popcount(subset) + 1));
      ++expected[std::popcount(subset)];
    }
    EXPECT_EQ(partition_function(graph), expected);
    expected.resize(std::min<std::size_t>(expected.size(), 3));
    EXPECT_EQ(partition_function(graph, 2), expected);
  }
}

TEST(PartitionFunction, GivesTheMeanParticleNumber) {
  const Series path = partition_function(path_graph(3));  // 1 + 3t + t^2
  EXPECT_EQ(evaluate(path, mpq_class(1, 2)), mpq_class(11, 4));
  EXPECT_EQ(mean_particles(path, mpq_class(1, 2)), mpq_class(8, 11));
}

TEST(PartitionFunction, FindsAGoodOrderForATree) {
  Graph tree(255);
  for (Vertex child = 1; child < 255; ++child) tree.join(child, (child - 1) / 2);
  mpz_class root_empty = 1;
  mpz_class all = 2;
  for (int depth = 1; depth < 8; ++depth) {
    const mpz_class root_full = root_empty * root_empty;
    root_empty = all * all;
    all = root_empty + root_full;
  }
  EXPECT_EQ(evaluate(partition_function(tree), 1), all);
}

TEST(DensitySeries, IsThatOfATorusUntilAPyramidCanWrapRound) {
  for (const GasLattice lattice : gas_lattices) {
    const Torus torus{lattice, 7};
    Series particles = density_series(lattice, 6);
    for (mpz_class& coefficient : particles) coefficient *= torus.sites();
    Series partition = partition_function(torus.graph(), 6);
    partition.resize(7);
    EXPECT_EQ(logarithmic_derivative(partition), particles) << name_of(lattice);
  }
  EXPECT_EQ(density_series(GasLattice::hexagonal, 6), (Series{0, 1, -7, 58, -519, 4856, -46780}));
}

TEST(ChainDensity, MatchesItsSeriesAndTheRing) {
  EXPECT_EQ(chain_density(2), 1.0 / 3);
  EXPECT_DOUBLE_EQ(chain_density(mpq_class(1, 10)),
                   to_double(evaluate(density_series(GasLattice::chain, 60), mpq_class(1, 10))));
  for (const int sites : {2, 3, 10})
    EXPECT_DOUBLE_EQ(chain_density(7, sites),
                     to_double(mean_particles(partition_function(cycle_graph(sites)), 7) / sites));
}

TEST(Dynamics, GivesTheClosedFormOnTheChain) {
  expect_density({{GasLattice::chain, 1000}, 1, 60}, 500, (1 - 1 / std::sqrt(5)) / 2);
}

TEST(Dynamics, GivesTheExactDensityOnASmallTorus) {
  for (const Torus torus : {Torus{GasLattice::square, 4}, Torus{GasLattice::square, 6},
                            Torus{GasLattice::hexagonal, 3}, Torus{GasLattice::hexagonal, 6}}) {
    expect_density(
        {torus, 0.75, 60}, 20'000,
        to_double(mean_particles(partition_function(torus.graph()), 0.75) / torus.sites()));
  }
}

TEST(Dynamics, GivesTheSeriesAtLowActivity) {
  for (const GasLattice lattice : gas_lattices)
    expect_density({{lattice, 24}, 0.03, 10}, 15'000,
                   to_double(evaluate(density_series(lattice, 12), 0.03)));
}

TEST(Dynamics, RemembersItsStartOnlyUntilEquilibrium) {
  for (const GasLattice lattice : gas_lattices) {
    EXPECT_GT(mean_deviate(samples({{lattice, 24}, 1, 1}, 2000, &GasSample::start_gap), 0),
              alarm_level);
    EXPECT_EQ(mean_of(samples({{lattice, 6}, 0.2, 100}, 200, &GasSample::start_gap)), 0);
  }
  EXPECT_THROW(Dynamics(0, {{GasLattice::hexagonal, 8}}), std::invalid_argument);
}

}  // namespace
}  // namespace animals
