// Code that was written against the headers of a release still compiles, and gives the same.
#include <gtest/gtest.h>

#include <type_traits>

#include "animals/gas/dynamics.hpp"
#include "animals/observables/chain_view.hpp"
#include "animals/pyramids/dice.hpp"
#include "animals/sampling/solo.hpp"

namespace animals {
namespace {

static_assert(std::is_same_v<Dice, ChainRng> && std::is_same_v<Solo, PlainLane>);
static_assert(std::is_same_v<Shower, CellBatch> && std::is_same_v<Findings, PassResults>);

TEST(ReleasedNames, StandForTheirSuccessors) {
  const Observable* const holes = &observables::holes;
  EXPECT_EQ(look_for({&holes, 1}), Look::sorted);

  Dynamics dynamics(1, {{GasLattice::square, 24}, 1, 20});
  std::vector<double> stages;
  const Replica replica = dynamics.watched_replica(3, stages);
  EXPECT_EQ(stages.size(), 2 * stage_count);
  EXPECT_EQ(replica.density, dynamics.sample(3).density);
  EXPECT_EQ(dynamics.replica(3).density, replica.density);
}

}  // namespace
}  // namespace animals
