// A kind of experiment as the manuals of the releases describe it.
#include <gmock/gmock.h>

#include "framework/plan/kind.hpp"
#include "framework/scheduling/worker.hpp"

namespace experiments {
namespace {

class Counter : public Instrument {
 public:
  void measure(std::uint64_t first, std::uint64_t count, Readings& readings) override {
    for (std::uint64_t index = first; index < first + count; ++index)
      readings.columns[0].push_back(static_cast<double>(index));
  }
};

TEST(ReleasedKind, StillCompilesAndMeasures) {
  Plan plan;
  plan.seed = 1;
  plan.scalars = {{"index"}};
  plan.ensembles.push_back(
      {.path = "counter", .samples = 11, .instrument = [](std::uint64_t /*seed*/) {
         return std::make_unique<Counter>();
       }});
  const Shard whole;
  const std::atomic<bool> halted = false;
  const MeasuredBlock measured = Worker(plan, whole).measure({0, {0, 11}}, halted);
  EXPECT_EQ(measured.accumulator.moments.estimate(0).mean, 5);
}

}  // namespace
}  // namespace experiments
