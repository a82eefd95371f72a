#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <random>

#include "animals/sampling/sampler.hpp"
#include "framework/result/result_file.hpp"
#include "framework/runner/options.hpp"
#include "framework/scheduling/thread_pool.hpp"
#include "framework/scheduling/worker.hpp"
#include "framework/terminal/dry_run.hpp"
#include "support/scratch.hpp"

namespace experiments {
namespace {

/// Runs a plan with up to `workers` blocks in flight, which come back in a random order.
std::vector<RunningTotal> simulate(const Plan& plan, std::size_t workers) {
  const Shard whole;
  const std::atomic<bool> halted = false;
  std::vector<RunningTotal> totals = empty_totals(plan);
  Scheduler scheduler(plan, whole, totals, workers);
  Worker worker(plan, whole);
  std::mt19937 random(41);
  std::vector<Block> in_flight;
  while (!scheduler.is_finished()) {
    for (std::optional<Block> block; in_flight.size() < workers && (block = scheduler.next(false));)
      in_flight.push_back(*block);
    std::swap(in_flight.at(random() % in_flight.size()), in_flight.back());
    const MeasuredBlock measured = worker.measure(in_flight.back(), halted);
    in_flight.pop_back();
    EXPECT_TRUE(totals[measured.ensemble].add(measured.ranges, measured.accumulator));
    scheduler.update(measured.ensemble);
  }
  EXPECT_TRUE(in_flight.empty());
  return totals;
}

TEST(Scheduler, GivesTheSameSumsForAnyNumberOfWorkers) {
  for (const std::string precision : {"", "precision: {height: 2e-3}"}) {
    const Plan plan = read_plan(
        "sizes: [1, 30, 900]\nsamples: 20001\nobservables: [height, gyration_x, hole_sizes]\nseed: "
        "1\n" +
            precision,
        "a");
    const auto alone = simulate(plan, 1);
    EXPECT_EQ(alone[1].samples() == 20'001, precision.empty());
    for (const std::size_t workers : {3, 1000}) {
      const auto together = simulate(plan, workers);
      for (std::size_t e = 0; e < alone.size(); ++e)
        EXPECT_TRUE(together[e].accumulator == alone[e].accumulator) << workers << " " << e;
    }
  }
}

TEST(Scheduler, SpreadsAFewHugeSamplesOverTheWorkers) {
  const Plan plan = read_plan("sizes: 1e9\nsamples: 8", "a");
  const Shard whole;
  const auto totals = empty_totals(plan);
  Scheduler scheduler(plan, whole, totals, 2);
  EXPECT_EQ(scheduler.next(false).value().range.count, 4);
  EXPECT_FALSE(scheduler.next(true));
  EXPECT_EQ(scheduler.next(false).value().range.count, 4);
}

TEST(Scheduler, AdvancesTheEnsemblesTogether) {
  const Plan plan = read_plan("sizes: [10, 1000, 1e5]\nsamples: [1e8, 3e7, 1e6]", "a");
  const Shard whole;
  const auto totals = empty_totals(plan);
  for (const std::uint64_t workers : {1, 64}) {
    Scheduler scheduler(plan, whole, totals, workers);
    std::vector<double> shares(3);
    double widest_gap = 0;
    while (const auto block = scheduler.next(false)) {
      shares[block->ensemble] += static_cast<double>(block->range.count) /
                                 static_cast<double>(plan.ensembles[block->ensemble].samples);
      if (std::ranges::max(shares) < 0.99)
        widest_gap = std::max(widest_gap, std::ranges::max(shares) - std::ranges::min(shares));
    }
    EXPECT_LT(widest_gap, 0.002) << workers;
    EXPECT_THAT(shares, testing::Each(testing::DoubleNear(1, 1e-9)));
  }
}

TEST(Scheduler, EndsAJobOfManyWorkersWithFewShortBlocks) {
  constexpr std::uint64_t workers = 10'000;
  const Plan plan = read_plan("sizes: 1e4\nsamples: 1e11\nrecord: summary", "a");
  const Shard whole;
  const auto totals = empty_totals(plan);
  Scheduler scheduler(plan, whole, totals, workers);
  std::vector<std::uint64_t> lengths;
  while (const auto block = scheduler.next(false)) lengths.push_back(block->range.count);
  const std::uint64_t longest = std::ranges::max(lengths);
  EXPECT_LT(lengths.size(), 100'000'000'000 / longest + 15 * workers);
  EXPECT_LT(lengths[lengths.size() - workers], longest / 30);
}

TEST(Scheduler, FitsBlocksToTheTimeThatAPluginTakes) {
  Plan plan = read_plan("sizes: [10, 11]\nsamples: [1000, 1e9]", "a");
  for (EnsemblePlan& ensemble : plan.ensembles) ensemble.is_timed = true;
  const Shard whole;
  const auto totals = empty_totals(plan);
  Scheduler scheduler(plan, whole, totals, 2);
  const std::array seconds{0.5, 1e-6};
  std::array<std::uint64_t, 2> longest{};
  EXPECT_FALSE(scheduler.next(true));
  while (const auto block = scheduler.next(false)) {
    const std::size_t ensemble = block->ensemble;
    const Range range = block->range;
    EXPECT_TRUE(longest[ensemble] > 0 || range.count == 1);
    longest[ensemble] = std::max(longest[ensemble], range.count);
    MeasuredBlock measured{.ensemble = ensemble,
                           .ranges = {range},
                           .accumulator = Accumulator::empty(plan, ensemble),
                           .whole = {static_cast<double>(range.count),
                                     seconds[ensemble] * static_cast<double>(range.count)}};
    measured.accumulator.moments.count = range.count;
    scheduler.time(measured);
  }
  EXPECT_EQ(longest[0], 1);
  EXPECT_THAT(longest[1], testing::AllOf(testing::Gt(5'000), testing::Lt(50'000)));
}

TEST(Scheduler, IsNotMisledByAFewQuickBlocksAmongMany) {
  Plan plan = read_plan("sizes: 10\nsamples: 1e9", "a");
  plan.ensembles[0].is_timed = true;
  const Shard whole;
  const auto totals = empty_totals(plan);
  Scheduler scheduler(plan, whole, totals, 1000);
  std::vector<std::uint64_t> lengths;
  for (int i = 0; i < 3000; ++i) {
    const Range range = scheduler.next(false).value().range;
    MeasuredBlock measured{.ranges = {range},
                           .accumulator = Accumulator::empty(plan, 0),
                           .whole = {static_cast<double>(range.count),
                                     i < 2990 ? 0.01 * static_cast<double>(range.count) : 0}};
    measured.accumulator.moments.count = range.count;
    scheduler.time(measured);
    lengths.push_back(range.count);
  }
  EXPECT_LT(lengths.back(), 2 * lengths[2980]);
}

TEST(DryRun, SpareCoresDoNotShortenOneSample) {
  const Plan plan = read_plan("sizes: [10, 1e9]\nsamples: 4", "a");
  const auto at_one_a_second = [&](std::size_t ensemble, std::uint64_t /*batch*/) {
    return static_cast<double>(cost_of(plan.ensembles[ensemble].work));
  };
  const auto none = empty_totals(plan);
  EXPECT_EQ(seconds_left(plan, {}, none, 2, at_one_a_second),
            2 * (cost_of(10) + cost_of(1'000'000'000)));
  EXPECT_EQ(seconds_left(plan, {}, none, 1000, at_one_a_second), cost_of(1'000'000'000));

  const Plan small = read_plan("sizes: 10\nsamples: 4\nseed: 1", "a");
  EXPECT_EQ(seconds_left(small, {}, simulate(small, 1), 1000, at_one_a_second), 0);
}

TEST(Ranges, BehaveLikeASet) {
  EXPECT_TRUE(rc::check([](const std::vector<std::pair<std::uint8_t, std::uint8_t>>& pieces) {
    Ranges ranges;
    std::vector<bool> held(100);
    for (const auto& [first, count] : pieces) {
      const Range range{first % 60U, count % 6U};
      const auto begin = held.begin() + static_cast<int>(range.first);
      const std::uint64_t known = std::count(begin, begin + static_cast<int>(range.count), true);
      RC_ASSERT(ranges.overlaps(range) == (known > 0));
      const std::uint64_t added = ranges.insert(range);
      RC_ASSERT(added == range.count - known);
      std::fill_n(begin, range.count, true);
      const auto gap = std::find(held.begin(), held.end(), false);
      RC_ASSERT(ranges.first_gap(100) ==
                (Range{static_cast<std::uint64_t>(gap - held.begin()),
                       static_cast<std::uint64_t>(std::find(gap, held.end(), true) - gap)}));
    }
  }));
}

TEST(ThreadPool, PassesOnAWorkersFailure) {
  Plan plan = read_plan("sizes: 5\nsamples: 5\nseed: 1", "a");
  plan.ensembles[0].instrument = [](std::uint64_t) -> std::unique_ptr<Measurer> {
    throw std::bad_alloc();
  };
  const Shard whole;
  ThreadPool pool(plan, whole, 2);
  pool.give({0, {0, 5}});
  EXPECT_THROW(pool.collect(std::chrono::seconds(60)), std::bad_alloc);
}

TEST(Resources, ReadTheTightestCgroupLimitOfEitherVersion) {
  const support::Scratch root;
  EXPECT_FALSE(cgroup_limits(root / "").cores);
  root.write("proc/self/cgroup", "0::/job/step\n");
  root.write("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
  root.write("sys/fs/cgroup/job/memory.max", "max\n");
  root.write("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  root.write("sys/fs/cgroup/job/step/memory.max", "4096\n");
  EXPECT_EQ(cgroup_limits(root / "").cores, 2.5);
  EXPECT_EQ(cgroup_limits(root / "").bytes, 4096);

  root.write("proc/self/cgroup", "3:cpu,cpuacct:/outside/the/container\n2:memory:/\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "8192\n");
  EXPECT_EQ(cgroup_limits(root / "").cores, 0.5);
  EXPECT_EQ(cgroup_limits(root / "").bytes, 8192);

  root.write("proc/self/cgroup", "3:cpuacct,cpu:/\n");
  EXPECT_EQ(cgroup_limits(root / "").cores, 0.5);
}

TEST(Resources, ShareTheCoresAmongTheRanks) {
  if (environment("SLURM_JOB_ID")) GTEST_SKIP() << "the allocation would limit these";
  EXPECT_EQ(available_threads({1, 64, 64}, {}), 64);
  EXPECT_EQ(available_threads({4, 64, 64}, {}), 16);
  EXPECT_EQ(available_threads({2, 8, 64}, {}), 8);
  EXPECT_EQ(available_threads({1, 64, 64}, {.cores = 2.5}), 3);
  EXPECT_EQ(available_threads({8, 2, 2}, {}), 1);
}

TEST(Program, WritesTheAnimalsOfItsSeedOnAnyNumberOfThreads) {
  const support::Scratch folder;
  folder.write(
      "a.yaml",
      "sizes: [7, 500]\nsamples: 9000\nobservables: [height, gyration_y, box_counts]\nseed: 42\n");
  std::vector<Accumulator> accumulators;
  for (const int threads : {1, 4}) {
    const Path output = folder / fmt::format("new/{}.h5", threads);
    const std::string command =
        fmt::format("'{}' '{}' --quiet --threads {} --output '{}'", RUN_EXPERIMENT,
                    (folder / "a.yaml").string(), threads, output.string());
    ASSERT_EQ(std::system(command.c_str()), 0);  // NOLINT(concurrency-mt-unsafe)
    const ResultFile result(output);
    accumulators.push_back(result.accumulator("square/point/n500"));
    std::vector<std::int32_t> heights;
    animals::Sampler(42).sample(
        {.size = 500}, 0, 9000, animals::Detail::extent,
        [&](const animals::Extent& extent, animals::Cells) { heights.push_back(extent.height); });
    EXPECT_TRUE(result.rows("square/point/n500", 0, {0, 9000}) ==
                std::string(reinterpret_cast<const char*>(heights.data()), 4 * heights.size()));
  }
  EXPECT_TRUE(accumulators[0] == accumulators[1]);
}

}  // namespace
}  // namespace experiments
